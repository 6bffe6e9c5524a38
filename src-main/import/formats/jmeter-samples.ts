/**
 * Decides which of JMeter's samples are requests. A Transaction Controller adds a sample that totals those inside it.
 * A sample that followed redirects or fetched a page's resources totals its sub-results, which are saved after it.
 */
import { formatCount } from '@shared/units'
import { counted } from '@shared/wording'
import type { Reading } from '../format'
import { outcome } from '../records/requests'

export interface Sample {
  message: string
  hasParts: boolean
  /** Whether it is inside a sample that is no transaction. */
  isSubResult: boolean
}

export const isTransaction = (message: string): boolean => message.startsWith('Number of samples in transaction')

/** Tells whether a sample counts, and at the end says what was done with totals and their parts. */
export function sampleFilter(reading: Reading): { keeps(sample: Sample): boolean; end(): void } {
  const choice = reading.settings.transactions
  const seen = { transactions: 0, subResults: 0, others: 0 }
  return {
    keeps({ message, hasParts, isSubResult }) {
      seen[isSubResult ? 'subResults' : isTransaction(message) ? 'transactions' : 'others']++
      if (!choice) return !isSubResult
      const kept = choice === 'all' || choice === (hasParts || isTransaction(message) ? 'only' : 'drop')
      if (!kept) reading.countFiltered()
      return kept
    },
    end() {
      if (choice) return
      const { transactions, subResults, others } = seen
      if (subResults > 0) {
        reading.warn(
          `A sample includes its sub-results (redirects or a page's resources), so ${counted(subResults, 'row')} of them went uncounted; to count them in its place, give --transactions drop.`,
        )
      }
      if (transactions === 0 || others === 0) return
      reading.warn(
        `${transactions === 1 ? 'One row is the total of a transaction, and was counted beside the samples in it; leave it' : `${formatCount(transactions)} rows are the totals of transactions, and were counted beside the samples in them; leave them`} out with --transactions drop.`,
      )
    },
  }
}

/** A sample's status. One that failed an assertion may have any code, and one that is not HTTP may have none. */
export function statusOf(code: string, success: string, reading: Reading): string {
  const status = parseInt(code)
  if (/^true$/i.test(success)) return status >= 100 ? code : String(outcome.succeeded)
  if (!/^false$/i.test(success) || !(status >= 100 && status < 400)) return code
  reading.assume('A sample that JMeter marks as failed, though its status is under 400, has status 500.')
  return String(outcome.failed)
}

export interface Placed {
  label: string
  thread: string
  /** In milliseconds; NaN where the timestamp is written as a date. */
  start: number
  elapsed: number
}

/**
 * Whether a row of a CSV file is a sub-result of an earlier one. JMeter names those "label-0", "label-1" and so on, or
 * leaves them their URLs. Samplers may be named like that too, but then do not lie within the earlier one's time.
 */
export function isInside(part: Placed, whole: Placed): boolean {
  const isNumbered = part.label.startsWith(whole.label) && /^(-\d+)+$/.test(part.label.slice(whole.label.length))
  if ((part.thread !== whole.thread && part.thread !== '') || part.elapsed > whole.elapsed) return false
  if (Number.isNaN(part.start)) return isNumbered
  const isWithin = part.start >= whole.start && part.start + part.elapsed <= whole.start + whole.elapsed + 1
  const overlaps = part.start < whole.start + whole.elapsed - 1
  return isWithin && (isNumbered || (overlaps && part.thread !== '' && /^https?:/.test(part.label)))
}
