/** A comparison in sentences. */
import type { EndpointNames } from '../../endpoint-names'
import type { Headroom } from '../../learned-server'
import { targetText } from '../../target'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { capitalized, listed, sentences } from '../../wording'
import { headline } from '../figures'
import { serverText } from '../server/wording'
import { changeText, isClear, isClearShift, minChange, movedText, ratioOf } from './changes'
import { changeLabels, gateSentence } from './gates'
import { sideNames, type DiffAnswer, type EndpointChange, type Factor } from './schema'

export const nameOf = ({ endpoint, name }: EndpointChange, names?: EndpointNames): string => names?.[endpoint] || name

/** How many endpoints a sentence names. */
const maxListed = 3

/** The endpoints whose work changed, by what that adds to or takes from the mean work. */
function changedEndpoints({ endpoints }: DiffAnswer): EndpointChange[] {
  const effect = ({ before, after }: EndpointChange): number =>
    (after?.share ?? 0) * Math.abs((after?.meanWork ?? 0) - (before?.meanWork ?? 0))
  return endpoints.filter(({ work, workChanged }) => workChanged && isClear(work)).sort((a, b) => effect(b) - effect(a))
}

/** The endpoint whose change of share does most to the mean work or, without work, the one whose share moved most. */
function shiftedEndpoint({ endpoints, before: { meanWork } }: DiffAnswer): EndpointChange | undefined {
  const effect = ({ share, before, after }: EndpointChange): number =>
    Math.abs(share.difference * (meanWork === null ? 1 : ((after ?? before)?.meanWork ?? meanWork) - meanWork))
  return endpoints.toSorted((a, b) => effect(b) - effect(a))[0]
}

const shiftText = (endpoint: EndpointChange, names?: EndpointNames): string =>
  `${nameOf(endpoint, names)} went from ${formatPercent(endpoint.before?.share ?? 0)} to ${formatPercent(endpoint.after?.share ?? 0)} of requests`

function trafficChangeText({ traffic, before, after, change }: DiffAnswer): string {
  if (traffic === 'users')
    return `the users went from ${formatCount(before.users ?? 0)} to ${formatCount(after.users ?? 0)}`
  if (traffic === 'rate') return `throughput ${movedText(change.rate ?? 1)}`
  return `requests came ${(change.meanResponse ?? 1) > 1 ? 'in heavier bursts' : 'more evenly'}, at about the same rate`
}

function workText(answer: DiffAnswer, names?: EndpointNames): string {
  const [sameMix, mean] = [ratioOf(answer, 'sameMixWork'), ratioOf(answer, 'meanWork')]
  const isApart = sameMix && (answer.factors.includes('mix') || !isClear(mean))
  const overall = isApart ? sameMix : mean
  const changed = changedEndpoints(answer)
  const [first] = changed
  if (first?.work && (!isClear(sameMix) || (changed.length === 1 && answer.endpoints.length > 1)))
    return `the work of ${nameOf(first, names)} ${movedText(first.work.ratio)}`
  return `the work of ${isApart ? 'the same requests' : 'a request'}, waiting aside, ${movedText(overall?.ratio ?? 1)}`
}

function factorText(factor: Factor, answer: DiffAnswer, names?: EndpointNames): string {
  if (factor === 'traffic') return trafficChangeText(answer)
  if (factor === 'work') return workText(answer, names)
  const shifted = shiftedEndpoint(answer)
  return shifted ? shiftText(shifted, names) : 'the mix of endpoints changed'
}

function latencySentence(answer: DiffAnswer): string | false {
  const key = (['meanResponse', 'p99'] as const).find((each) => isClear(ratioOf(answer, each)))
  if (!key) return false
  const [from, to] = sideNames.map((side) => formatValue(answer[side][key], 'seconds'))
  return `${capitalized(changeLabels[key])} ${movedText(answer.change[key] ?? 1)}, from ${from} to ${to}.`
}

/** Whether the error share moved beyond chance, and by enough to matter. */
export function errorsChanged({ errors, before }: DiffAnswer): boolean {
  return !!errors?.beyondChance && Math.abs(errors.difference) > minChange * (before.errorShare ?? 0)
}

function errorSentence(answer: DiffAnswer): string | false {
  const [from, to] = sideNames.map((side) => formatPercent(answer[side].errorShare ?? 0))
  return errorsChanged(answer) && `Errors went from ${from} to ${to} of requests.`
}

function serverSentence({ waitingFrom, before, after }: DiffAnswer): string | false {
  const [from, to] = [before, after].map(({ server }) => (server ? serverText(server) : 'no limit that was met'))
  return waitingFrom === 'each' && `The server appears to have changed, from ${from} to ${to}.`
}

const isMostlyWaiting = ({ before, after }: DiffAnswer): boolean =>
  Math.abs((after.meanWait ?? 0) - (before.meanWait ?? 0)) >
  3 * Math.abs((after.meanWork ?? 0) - (before.meanWork ?? 0))

function headlineOf(answer: DiffAnswer, names?: EndpointNames): string {
  const { cause, change } = answer
  const [latency, errors] = [latencySentence(answer), errorSentence(answer)]
  const hasLatency = change.meanResponse !== null
  const mismatch =
    change.meanWork !== null &&
    sideNames.some((side) => !answer[side].replayAgrees) &&
    'The learned server does not give back the measured latency, so take the work and the headroom as rough.'
  if (cause !== 'none') {
    const what = factorText(cause, answer, names)
    const isInDoubt = latency && (mismatch || change.meanWork === null)
    const lead = isInDoubt ? 'The cause may be' : latency ? 'The cause is' : 'What changed is'
    const name = cause === 'mix' ? 'the mix' : latency ? cause : `the ${cause}`
    return headline(
      mismatch,
      latency || (hasLatency && 'Latency did not change beyond noise.'),
      `${lead} ${name}: ${what}.`,
      errors,
    )
  }
  const compared = sentences(
    'throughput',
    hasLatency && !latency && 'latency',
    change.meanWork !== null && 'work',
    answer.endpoints.length > 0 && 'mix',
  )
  const same = `${errors || latency ? 'There is no' : 'No'} change beyond noise in ${listed(compared).replace(/ and (\w+)$/, ' or $1')}.`
  const isWaiting = latency && !errors && answer.waitingFrom !== 'none' && isMostlyWaiting(answer)
  const why = isWaiting
    ? 'The difference is waiting.'
    : latency && change.meanWork === null && 'The logs cannot tell whether the difference is work or waiting.'
  return headline(mismatch, latency, errors, serverSentence(answer) || same, why)
}

export const multipleText = ({ estimate }: Headroom): string =>
  estimate === null ? 'no end in sight' : estimate === 0 ? 'never met' : `${formatNumber(estimate)}×`

function headroomSentences(answer: DiffAnswer): string[] {
  const { before, after, target, reasons } = answer
  if (!before.maxRate || !after.maxRate)
    return sentences(before.meanResponse !== null && `The headroom cannot be compared. ${reasons.maxRate}`)
  const [from, to] = [before, after].map(
    ({ maxRate, utilization }) => `${formatValue(maxRate?.estimate, 'rate')} (${formatPercent(utilization ?? 0)} busy)`,
  )
  return sentences(
    `The server saturated at ${from} before, and does at ${to} after.`,
    target &&
      (before.targetHeadroom && after.targetHeadroom
        ? `The headroom for ${targetText(target)}, as a multiple of each side's traffic, went from ${multipleText(before.targetHeadroom)} to ${multipleText(after.targetHeadroom)}.`
        : `The headroom for ${targetText(target)} cannot be compared. ${reasons.targetHeadroom}`),
  )
}

function endpointSentences(answer: DiffAnswer, names?: EndpointNames): string[] {
  const { endpoints, change, cause } = answer
  const changed = changedEndpoints(answer)
  const more = changed.length > maxListed ? [`${formatCount(changed.length - maxListed)} more`] : []
  const only = (side: 'before' | 'after'): string[] =>
    endpoints
      .filter((each) => !each[side === 'before' ? 'after' : 'before'] && (each[side]?.share ?? 0) >= 0.01)
      .slice(0, maxListed)
      .map((each) => nameOf(each, names))
  const shifted = endpoints.find(({ share }) => isClearShift(share))
  return sentences(
    changed.length > 0
      ? `Work changed on ${listed([...changed.slice(0, maxListed).map((each) => `${nameOf(each, names)} (${changeText(each.work?.ratio ?? 1)})`), ...more])}.`
      : change.sameMixWork !== null && cause !== 'work' && "No endpoint's work changed beyond noise.",
    shifted &&
      !answer.factors.includes('mix') &&
      `${shiftText(shifted, names)}, with no clear effect on the work per request.`,
    only('after').length > 0 && `Only after: ${listed(only('after'))}.`,
    only('before').length > 0 && `Only before: ${listed(only('before'))}.`,
  )
}

export function diffFindings(answer: DiffAnswer, names?: EndpointNames): string[] {
  const { before, after, factors, cause, gates, waitingFrom } = answer
  const both = (key: 'meanWork' | 'meanWait'): string =>
    `from ${formatSeconds(before[key] ?? 0)} to ${formatSeconds(after[key] ?? 0)}`
  return sentences(
    headlineOf(answer, names),
    ...factors.slice(1).map((factor) => `Also, ${factorText(factor, answer, names)}.`),
    cause !== 'none' && serverSentence(answer),
    waitingFrom !== 'none' &&
      answer.change.meanWork !== null &&
      `A request's own work went ${both('meanWork')}, and its waiting ${both('meanWait')}.`,
    ...endpointSentences(answer, names),
    ...headroomSentences(answer),
    ...gates.map((gate) => gateSentence(gate, names)),
  )
}
