/** The first page's verdict: how much more traffic the server can take, against a target if there is one. */
import type { KeyFigure } from '@shared/presentation'
import { isKind, type Item } from '@shared/studies'
import { trafficText } from '@shared/studies/baseline'
import { figuresOnWorkers, headlineOnWorkers, kneeHeadroomSentence } from '@shared/studies/analyze/answer'
import {
  isFound,
  targetsOf,
  type CapacityAnswer,
  type SearchResult,
  type SolvedSetup,
} from '@shared/studies/capacity/schema'
import { nodeLostSentence } from '@shared/studies/capacity/target-checks'
import { goalText } from '@shared/studies/capacity/wording'
import { basisOn } from '@shared/studies/figures'
import { inputsOf } from '@shared/studies/inputs'
import { present } from '@shared/studies/present'
import { kneeRateOf, limitFigure } from '@shared/studies/server/figures'
import type { ServerAnswer } from '@shared/studies/server/schema'
import { wouldShowLimit } from '@shared/studies/server/wording'
import { withEndpointName } from '@shared/target'
import { formatNumber, formatPercent } from '@shared/units'
import { counted, sentences } from '@shared/wording'
import { restsOnSentence, type Footing } from './footing'

export interface Headroom {
  /** What a reader of one sentence should take away. */
  verdict: string
  sentences: string[]
  figures: KeyFigure[]
  /** Where the room ends, when that is known: a multiple of today's traffic, and its cautious end in words. */
  limit?: { multiple: number; cautious: string }
}

const times = (multiple: number): string => `${formatNumber(multiple, 2)}×`

function roomText(multiple: number): string {
  if (multiple >= 1.95) return `about ${formatNumber(multiple, 2)} times today's traffic`
  return `about ${formatPercent(Math.round(100 * (multiple - 1)) / 100)} more traffic`
}

const noTarget = 'No latency target has been planned for this server and window.'

/** What a plan gives as its answer: with stated service times, replay of the log overrules the traffic model. */
export function statedAnswer({ plan, replay, planned, highest }: CapacityAnswer): {
  planned: SolvedSetup
  highest: SearchResult
} {
  const replayed = plan.server ? null : replay
  return {
    planned: replayed?.planned ?? planned,
    highest: (plan.growth === 'faster' && replayed?.highest) || highest[plan.growth],
  }
}

function againstTarget(footing: Footing, item: Item<'capacity'>): Headroom {
  const { plan, assumed, workload, headroom, targetChecks = [] } = item.result
  const { planned, highest } = statedAnswer(item.result)
  const shown = present(item, footing.names)
  // A plan's inputs differ from the page's only where it supplies what the log lacks.
  const restsOn = restsOnSentence(footing, item) && `This rests on what you gave: ${inputsOf(item)?.server.join(', ')}.`
  if (assumed?.serviceTime || plan.workersSupposed) {
    const unknown = withoutTarget(footing)
    const own = unknown.sentences.filter((sentence) => sentence !== noTarget)
    return { ...unknown, sentences: sentences(shown.findings[0], restsOn, ...(footing.server ? [] : own)) }
  }
  const basis = plan.server && workload && !restsOn ? basisOn(workload) : 'assumed'
  const [target, ...otherTargets] = targetsOf(plan).map((each) => withEndpointName(each, footing.names))
  const goal = `${basis === 'assumed' ? 'On the assumptions below, the' : 'The'} ${assumed?.target ? 'proposed ' : ''}target of ${goalText({ ...plan, target, otherTargets })}`
  if (!isFound(highest)) {
    const isMet = planned.meets && plan.traffic >= 1
    return {
      verdict: `${goal} is ${isMet ? 'met' : 'missed'} at ${trafficText(plan.traffic)}.`,
      sentences: sentences(highest.reason, restsOn),
      figures: [],
    }
  }
  const multiple = headroom?.estimate ?? highest.traffic
  const [low, high] = headroom?.range ?? [null, null]
  const hasRange = low !== null && high !== null && times(low) !== times(high)
  const users = workload?.server?.closed?.users
  const amount = (traffic: number): string =>
    users ? counted(traffic * users, 'user') : `${formatNumber(traffic * plan.rate)} requests a second`
  // What the log measured decides whether the target is met today; a prediction that says otherwise is too close to call.
  const counts = targetsOf(plan).flatMap(({ limit }, i) => {
    const { measured, value } = targetChecks[i] ?? {}
    return measured && typeof value === 'number' ? [value <= limit] : []
  })
  const isMet = counts.includes(false) ? false : counts.length === targetsOf(plan).length || multiple >= 1
  const state = isMet
    ? multiple < 1.05
      ? 'is only just met today, with no room to grow'
      : `is met today, with room for ${roomText(multiple)}`
    : multiple < 1
      ? `is missed today: it holds only up to ${formatPercent(Math.floor(100 * multiple) / 100)} of today's traffic`
      : 'was missed in the log, though the server as learned would meet it'
  const ahead =
    plan.traffic > 1 &&
    isMet &&
    `That is ${planned.meets ? '' : 'not '}enough for the planned ${formatNumber(plan.traffic)} times.`
  return {
    verdict: sentences(`${goal} ${state}.`, ahead).join(' '),
    sentences: sentences(
      `The target holds up to ${amount(multiple)}${hasRange ? ` (range ${amount(low).split(' ')[0]} to ${amount(high).split(' ')[0]})` : ''}, where the server is ${formatPercent(highest.load)} busy.`,
      restsOn,
      nodeLostSentence(item.result),
      assumed?.target && 'No target was given, so Caudal proposed this one.',
    ),
    figures: [
      {
        label: 'Headroom to the target',
        value: times(multiple),
        detail: hasRange ? `${times(low)} to ${times(high)}` : "today's traffic",
        basis,
      },
    ],
    limit: { multiple: isMet ? multiple : Math.min(1, multiple), cautious: amount(low || multiple) },
  }
}

function unknownLimit(server: ServerAnswer): Headroom {
  const { learned, curve } = server
  const assured = wouldShowLimit(learned) && learned.replay.agrees && curve?.boundRate
  const multiple = assured ? assured / learned.measured.rate : 0
  if (!assured || multiple < 1.1)
    return {
      verdict: 'The log does not show what limits the server, so its headroom is unknown.',
      sentences: ['The log vouches for no more traffic than it carried.'],
      figures: [limitFigure(server, 'knee')],
    }
  return {
    verdict: `The server met no limit in this log. Latency should hold with ${roomText(multiple)}; beyond that, its headroom is unknown.`,
    sentences: [
      `Even the smallest limit that the log allows would keep latency as it is up to an average of ${formatNumber(assured)} requests a second. The real limit may lie far beyond that.`,
    ],
    figures: [{ label: 'Headroom, at least', value: times(multiple), detail: "today's traffic", basis: 'learned' }],
  }
}

function withoutTarget({ lead, server, trace }: Footing): Headroom {
  if (!server) {
    const analysis = isKind(lead, 'comparison') ? lead.result : null
    return {
      verdict: isKind(lead, 'trace')
        ? present(lead).findings[0]
        : trace?.result.has.durations === false
          ? 'This log has no durations, so it shows the traffic but neither the latency nor the headroom.'
          : 'No server was learned from this log, so its headroom rests on assumptions.',
      sentences: [analysis ? headlineOnWorkers(analysis) : 'It has not been worked out.'],
      figures: analysis ? figuresOnWorkers(analysis).filter(({ basis }) => basis === 'assumed') : [],
    }
  }
  const { learned, known, closed } = server
  const { maxRate, measured } = learned
  if (maxRate === null) return unknownLimit(server)
  const knee = kneeRateOf(server)
  const basis = basisOn({ server: learned, known })
  const saturation = `The server saturates at about ${formatNumber(maxRate)} requests a second`
  const verdict = kneeHeadroomSentence(server)
  if (closed || knee === null || !verdict)
    return {
      verdict: verdict || `${saturation}, against ${formatNumber(measured.rate)} today.`,
      sentences: sentences(verdict ? `${saturation}.` : 'Latency climbs well before the server saturates.', noTarget),
      figures: [limitFigure(server, 'knee')],
      limit: closed?.kneeUsers
        ? {
            multiple: closed.kneeUsers / closed.users,
            cautious: counted(closed.kneeUsersRange?.[0] ?? closed.kneeUsers, 'user'),
          }
        : undefined,
    }
  const multiple = knee / measured.rate
  return {
    verdict,
    sentences: [
      `Past the knee, at ${formatNumber(knee)} requests a second, latency climbs steeply. ${saturation}.`,
      noTarget,
    ],
    figures: [{ label: 'Headroom to the knee', value: times(multiple), detail: "today's traffic", basis }],
    limit: { multiple, cautious: `${formatNumber(knee)} requests a second` },
  }
}

export const headroomOf = (footing: Footing): Headroom =>
  footing.plan ? againstTarget(footing, footing.plan) : withoutTarget(footing)
