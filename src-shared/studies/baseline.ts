/** What "today's traffic" is, for any answer that gives a multiple of it. */
import type { Presentation } from '../presentation'
import { formatNumber, formatSeconds } from '../units'
import { describeWindow, sameLevel } from '../windows'
import type { WorkloadInfo } from '../workload'

export type Baseline = Pick<WorkloadInfo, 'traceStart' | 'window' | 'rate' | 'peakHourRate'>

/** Whether the rate moves so much over hours that its mean is not what the server has to carry. */
export const hasCycle = ({ rate, peakHourRate = 0 }: Baseline): boolean => peakHourRate > sameLevel * rate

const mentionsToday = (text: string): boolean => /\b(times|than) today's/.test(text)

/** Names the baseline if the answer has a multiple of it: in the headline where the peak hour is far above it. */
export function withBaseline(shown: Presentation, baseline: Baseline): Presentation {
  if (!shown.findings.some(mentionsToday)) return shown
  const { traceStart = null, window, rate, peakHourRate = 0 } = baseline
  const [first, ...rest] = shown.findings
  if (hasCycle(baseline)) {
    const sentence = `Today's traffic is the mean over ${formatSeconds(window.end - window.start)}, ${formatNumber(rate)} requests a second; the peak hour had ${formatNumber(peakHourRate)}.`
    return { ...shown, findings: mentionsToday(first) ? [`${first} ${sentence}`, ...rest] : [first, ...rest, sentence] }
  }
  const sentence = `Today's traffic is ${formatNumber(rate)} requests a second: the mean from ${describeWindow({ start: traceStart }, window)}.`
  return { ...shown, findings: [first, ...rest, sentence] }
}
