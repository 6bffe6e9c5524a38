/** What "today's traffic" is, for any answer that gives a multiple of it. */
import { datesOf } from '../clock'
import type { Presentation } from '../presentation'
import { formatNumber, formatSeconds } from '../units'
import { describeWindow, sameLevel } from '../windows'
import type { WorkloadInfo } from '../workload'

export type Baseline = Pick<WorkloadInfo, 'traceStart' | 'traceZone' | 'window' | 'rate' | 'peakHourRate' | 'server'>

/** Whether the rate moves so much over hours that its mean is not what the server has to carry. */
export const hasCycle = ({ rate, peakHourRate = 0 }: Pick<Baseline, 'rate' | 'peakHourRate'>): boolean =>
  peakHourRate > sameLevel * rate

export const trafficText = (multiple: number): string =>
  Math.abs(multiple - 1) < 0.005 ? "today's traffic" : `${formatNumber(multiple)} times today's traffic`

const mentionsToday = (text: string): boolean => /\b(times|than) today's/.test(text)

/** Names the baseline if the answer has a multiple of it: in the headline where the peak hour is far above it. */
export function withBaseline(shown: Presentation, baseline: Baseline): Presentation {
  if (!shown.findings.some(mentionsToday)) return shown
  const { window, rate, peakHourRate = 0 } = baseline
  const [first, ...rest] = shown.findings
  const isFewer = baseline.server && formatNumber(baseline.server.measured.rate) !== formatNumber(rate)
  const isLeftOut = isFewer && baseline.server?.caveats.some((each) => each.kind === 'left-out' && each.bypassed > 0)
  const rateText = `${formatNumber(rate)} requests a second${isLeftOut ? ', without those answered at once' : ''}`
  if (hasCycle(baseline)) {
    const sentence = `Today's traffic is the mean over ${formatSeconds(window.end - window.start)}, ${rateText}; the peak hour had ${formatNumber(peakHourRate)}.`
    return { ...shown, findings: mentionsToday(first) ? [`${first} ${sentence}`, ...rest] : [first, ...rest, sentence] }
  }
  const sentence = `Today's traffic is ${rateText}: the mean from ${describeWindow(datesOf(baseline), window)}.`
  return { ...shown, findings: [first, ...rest, sentence] }
}
