/** What a browser or a monitoring service recorded of each request. */
import type { Producer, ProducerFacts } from './producer'

/** The AppRequests table, and the classic "requests" with its other names. */
const appInsights: ProducerFacts = {
  id: 'app-insights',
  docs: 'https://learn.microsoft.com/azure/azure-monitor/reference/tables/apprequests',
  fields: {
    time: [
      'TimeGenerated',
      'TimeGenerated [UTC]',
      'timestamp',
      'timestamp [UTC]',
      'TimeGenerated [Local Time]',
      'timestamp [Local Time]',
    ],
    ...{ duration: ['DurationMs', 'duration'], status: 'ResultCode', weight: 'ItemCount' },
    ...{ path: ['Url', 'Name'], endpoint: 'Name', node: ['AppRoleInstance', 'cloud_RoleInstance'] },
  },
  timestampMarks: 'start',
  durationUnit: 'ms',
}

export const recordings: Producer[] = [
  {
    id: 'har',
    kind: 'json',
    docs: 'http://www.softwareishard.com/blog/har-12-spec/',
    signature: ['startedDateTime', 'time', 'request.url'],
    fields: {
      ...{ time: 'startedDateTime', duration: 'time', size: 'sent', status: 'response.status' },
      ...{ method: 'request.method', path: 'request.url' },
    },
    derived: {
      // Chrome gives a bodySize of -1 for HTTP/2.
      sent: {
        from: ['response.bodySize', 'response._transferSize'],
        value: (body, all) => (Number(body) >= 0 ? body : all),
      },
    },
    timestampMarks: 'start',
    durationUnit: 'ms',
    caveat:
      "A HAR file holds one browser's requests, to any site and timed with the network, so it does not show a server's traffic.",
  },
  { ...appInsights, kind: 'table', signature: ['ResultCode', 'ItemCount'] },
  { ...appInsights, kind: 'json', signature: ['ResultCode', 'ItemCount'] },
]
