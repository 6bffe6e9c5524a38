/** The story of the first page, as plain data: today's latency, the server, the headroom, what to do, and how far to trust it. */
import type { Chart } from '@shared/charts/chart'
import type { KeyFigure } from '@shared/presentation'
import { isKind, type Item } from '@shared/studies'
import { basisOn, headline } from '@shared/studies/figures'
import { inputsLine, inputsOf, workloadOf } from '@shared/studies/inputs'
import { present } from '@shared/studies/present'
import { closedSentence, confidenceSentence, waitClause } from '@shared/studies/server/findings'
import { presentServer } from '@shared/studies/server/present'
import { boundSentence, mismatchSentence, wouldShowLimit } from '@shared/studies/server/wording'
import { formatPercent, formatSeconds } from '@shared/units'
import { capitalized, counted, sentences } from '@shared/wording'
import { actionsOf } from './actions'
import { describesLog, restsOnSentence, type Footing } from './footing'
import { headroomOf } from './headroom'
import { todayFigures, todaySentences, windowOf } from './today'

export interface StoryPart {
  heading: string
  /** The most important first; a crowded page drops the last. */
  sentences: string[]
  /** Whether each sentence is a point of its own. */
  isList?: boolean
  warning?: string
  /** The item whose section has the evidence. */
  itemId?: number
}

export interface Story {
  verdict: string
  figures: KeyFigure[]
  parts: StoryPart[]
  /** The main chart of the item `itemId`. */
  chart?: { chart: Chart; itemId: number }
  /** The items whose answers it gives, and which therefore need no line of their own. */
  told: number[]
  /** What every figure of the story was computed from. */
  inputs?: string
}

/** A log shorter than this many seconds cannot show the day's peak. */
const day = 86_400
/** Over more seconds than this, the peaks of the traffic may lie well above its average. */
const hour = 3600

function serverSentences({ server, plan, inputs: own }: Footing): string[] {
  if (!server) {
    const inputs = plan ? inputsOf(plan) : own
    return [
      inputs
        ? `It was not learned from the log, but assumed. ${capitalized(inputs.server.join('; '))}.`
        : 'It has not been learned yet.',
    ]
  }
  const { utilization, bound } = server.learned
  const limit =
    utilization !== null
      ? `${waitClause(server)}, busy ${formatPercent(Math.min(1, utilization))} of the time.`
      : bound?.inFlight && wouldShowLimit(server.learned)
        ? `No limit was met, even with ${counted(bound.inFlight, 'request')} in flight${server.server.nodes > 1 ? ' on a node' : ''}, so where it lies is unknown.`
        : boundSentence(server.learned)
  return sentences(limit, closedSentence(server), !bound && 'Another limit may lie beyond this one.')
}

function serverFigures({ server }: Footing): KeyFigure[] {
  if (!server || server.learned.utilization === null) return []
  const value = { value: Math.min(1, server.learned.utilization), unit: 'percent' } as const
  return [
    {
      label: 'Utilisation',
      value,
      detail: 'of its limit',
      basis: basisOn({ server: server.learned, known: server.known }),
    },
  ]
}

function trustPart(footing: Footing, shown: (item: Item) => ReturnType<typeof present>): StoryPart {
  const { lead, server, plan, subject, trace } = footing
  // The lead's other warnings are about its traffic models or its own question, on which the story does not rest.
  const own = server ? presentServer(server).warnings : (workloadOf(lead)?.warnings ?? [])
  const warnings = [
    ...new Set([
      ...[plan, subject].flatMap((item) => (item ? shown(item).warnings : [])),
      ...own,
      ...(trace?.result.warnings ?? []),
    ]),
  ]
  const span = trace?.result.span ?? day
  const learned = server?.learned
  const check = !server
    ? workloadOf(lead)
      ? 'Only what is marked as measured comes from the log. Nothing checks the service times and workers, so the rest shows a tendency and no more.'
      : 'What is marked as measured was counted in the log.'
    : learned?.bound
      ? 'The latency was measured. No limit showed, so any figure for more traffic is a bound or rests on a stated number of workers.'
      : confidenceSentence(server)
  const more = warnings.length > 1 ? ` (${counted(warnings.length - 1, 'more warning')} on the following pages.)` : ''
  return {
    heading: 'How far to trust it',
    sentences: sentences(
      headline(learned && mismatchSentence(learned), check),
      subject && restsOnSentence(footing, subject, 'The answer at the top'),
      span < day && `The log covers only ${formatSeconds(span)}, so check that it includes your peak.`,
    ),
    warning: warnings.length > 0 ? `${warnings[0]}${more}` : undefined,
    itemId: (subject ?? lead).id,
  }
}

export function storyOf(footing: Footing): Story {
  const { lead, trace, server, plan, subject, inputs, names } = footing
  const shown = (item: Item): ReturnType<typeof present> => present(item, names)
  const headroom = headroomOf(footing)
  const isRough = server !== null && !server.learned.replay.agrees
  const charted = plan ?? subject ?? (server && describesLog(lead) ? lead : (trace ?? lead))
  const [chart] = shown(charted).charts
  const window = windowOf(footing)
  const isLong = headroom.limit !== undefined && !server?.closed && window !== null && window.end - window.start > hour
  const today = { heading: "Today's latency", sentences: todaySentences(footing), itemId: trace?.id }
  const predicted = [
    { heading: 'The server', sentences: serverSentences(footing), itemId: lead.id },
    {
      heading: 'Headroom',
      sentences: sentences(
        subject && headroom.verdict,
        ...headroom.sentences,
        isLong && 'These rates are averages; the peaks grow in proportion.',
      ),
      itemId: (plan ?? lead).id,
    },
  ]
  return {
    // A study's own headline opens with any mismatch.
    verdict: subject
      ? shown(subject).findings[0]
      : headline(
          isRough && "The learned server does not give back today's latency, so take this as rough.",
          headroom.verdict,
        ),
    figures:
      (subject && shown(subject).figures) ??
      [...todayFigures(footing), ...serverFigures(footing), ...headroom.figures].slice(0, 4),
    parts: [
      today,
      ...(isKind(lead, 'trace') ? [] : predicted),
      { heading: 'What to do', sentences: actionsOf(footing, headroom), isList: true },
      trustPart(footing, shown),
    ].filter((part) => part.sentences.length > 0),
    chart: chart && { chart, itemId: charted.id },
    told: [trace, describesLog(lead) ? lead : null, plan, subject].flatMap((item) => item?.id ?? []),
    inputs: inputs
      ? inputsLine((!server && plan && inputsOf(plan)) || inputs)
      : trace
        ? `Today's latency is that of all of ${trace.name}.`
        : undefined,
  }
}
