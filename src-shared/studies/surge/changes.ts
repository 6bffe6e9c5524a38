/** A surge's changes, lost nodes, backlog and clients in words. */
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { counted, listed, sentences } from '../../wording'
import type { IncidentSettings } from './incident'
import type { Change } from './schema'

const verbs: Record<number, string> = { 0: 'stops', 0.5: 'halves', 2: 'doubles', 3: 'triples' }

export function whatChanges(change: Change): string {
  switch (change.kind) {
    case 'times':
      return `traffic ${verbs[change.factor] ?? `is multiplied by ${formatNumber(change.factor)}`}`
    case 'rate':
      return `traffic runs at ${formatValue(change.rate, 'rate')}`
    case 'copy':
      return 'a second source like the first is on'
    case 'on-off':
      return `a source with bursts of ${formatValue(change.peakRate, 'rate')} is on`
    case 'model':
      return "a fitted model's traffic is added"
  }
}

const howLong = ({ from, duration }: Pick<Change, 'from' | 'duration'>): string =>
  duration === null ? `from ${formatSeconds(from)} on` : `for ${formatSeconds(duration)}`

export const changePhrase = (change: Change): string => `${whatChanges(change)} ${howLong(change)}`

/** Such as "1 of 3 nodes is lost for 30 s", and "5,000 jobs are waiting at the start". */
export function troublePhrases({ lostNodes, startBacklog }: IncidentSettings, nodes: number): string[] {
  const which = (count: number): string =>
    nodes === 1
      ? 'the only node is'
      : `${formatCount(count)} of ${formatCount(nodes)} nodes ${count > 1 ? 'are' : 'is'}`
  return sentences(
    !!startBacklog && `${counted(startBacklog, 'job')} ${startBacklog > 1 ? 'are' : 'is'} waiting at the start`,
    lostNodes && `${which(lostNodes.count)} lost ${howLong(lostNodes)}`,
  )
}

export const retriesText = (retries: number): string =>
  retries === 0 ? 'no retries' : retries === 1 ? '1 retry' : `${formatCount(retries)} retries`

/** Such as "a time-out of 1 s and 2 retries"; empty if the clients neither time out nor retry. */
export function clientsText({ timeout, retries = 0 }: IncidentSettings): string {
  if (timeout === undefined && retries === 0) return ''
  return listed(sentences(timeout !== undefined && `a time-out of ${formatSeconds(timeout)}`, retriesText(retries)))
}

/** How retries are sent, such as "at once, with no budget". */
export function retryText({ backoff, jitter, retryBudget }: IncidentSettings): string {
  const when = backoff ? `after ${jitter ? 'up to ' : ''}${formatSeconds(backoff)}, which then doubles` : 'at once'
  return `${when}, with ${retryBudget === undefined ? 'no budget' : `a budget of ${formatPercent(retryBudget)}`}`
}
