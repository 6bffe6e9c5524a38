import { formatNumber } from '@shared/units'
import type { Workload } from '@shared/workload'
import { estimateTail } from '../../fitting/heavy/tail-index'

/** A sentence for a trace whose own service times look heavy-tailed, else null. */
export function heavyTailNote({ service, info }: Workload): string | null {
  const tail = info.service.law ? null : estimateTail(service)
  if (!tail?.looksHeavy) return null
  const { index } = tail
  const missing = index <= 1 ? 'not even a finite mean' : 'no finite variance'
  return `The sizes of the requests look heavy-tailed (their service times have a tail index of about ${formatNumber(index, 2)}). If that goes on beyond this log, they have ${missing}, and these models, which cut the tail off, understate the rare long waits; see the page "Heavy tails", or run "caudal heavy-tails".`
}
