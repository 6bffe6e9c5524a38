/** Services that log their own requests among other events. */
import type { Producer } from './producer'

export const services: Producer[] = [
  {
    id: 'kubernetes-audit',
    kind: 'json',
    docs: 'https://kubernetes.io/docs/reference/config-api/apiserver-audit.v1/#audit-k8s-io-v1-Event',
    signature: (event) => 'auditID' in event && event.stage === 'ResponseComplete' && event.verb !== 'watch',
    fields: {
      ...{ time: 'requestReceivedTimestamp', end: 'stageTimestamp' },
      ...{ status: 'responseStatus.code', path: 'requestURI' },
    },
    timestampMarks: 'start',
    caveat: 'An audit log has only the requests that its policy names. Watches stay open, and were left out.',
  },
  {
    id: 'mongodb',
    kind: 'json',
    docs: 'https://www.mongodb.com/docs/manual/reference/log-messages/#logging-slow-operations',
    signature: (entry) => entry.msg === 'Slow query' && 'attr' in entry,
    fields: { time: 't.$date', duration: 'attr.durationMillis', size: 'attr.reslen', endpoint: 'attr.ns' },
    timestampMarks: 'end',
    durationUnit: 'ms',
    isPartial: true,
    caveat:
      'MongoDB logs only the operations that are slower than slowms, so the real rate is higher and the real latencies lower.',
  },
]
