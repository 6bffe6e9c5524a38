/** The capacity answer when no service time is known: in utilisations and multiples of the service time alone. */
import type { Point } from '../../charts/chart'
import type { KeyFigure, Presentation } from '../../presentation'
import { metricName, type Metric } from '../../target'
import { formatNumber, formatPercent, formatSeconds } from '../../units'
import { capitalized, counted, sentences } from '../../wording'
import { trafficText } from '../baseline'
import { unusedLimitSentence } from '../server/wording'
import { loadAxis } from '../wording'
import { fieldOf } from './charts'
import { setupText, shapeText } from './present-queue'
import { isFound, targetsOf, type CapacityAnswer, type SearchResult, type SolvedSetup, type WhatIf } from './schema'
import { plannedMissWarning, replayVerdict } from './verdicts'
import { goalHolds, isTuningWarning, goalText, rejectedText, trafficNote } from './wording'

const remedy =
  'Give the mean service time (--service-time), or log durations, for an answer in milliseconds and requests a second.'

type LoadPoint = Pick<SolvedSetup, 'load' | 'meanResponse' | 'quantile' | 'loss'> & { value?: number | null }

interface Searches {
  highest: SearchResult
  speed: SearchResult | null
}

/** Replay's answers where it has them, and else the model's; null while neither has come. */
function searchesOf(result: CapacityAnswer | WhatIf): Searches | null {
  const model = 'highest' in result ? result : null
  const highest = result.replay?.highest ?? model?.highest.faster
  return highest ? { highest, speed: result.replay?.speed ?? model?.speed ?? null } : null
}

/** The targets' times cannot be turned into multiples, but the longest service time that meets them needs no guess. */
function leadSentence(result: WhatIf, { highest, speed }: Searches): string | false {
  const { plan, assumed } = result
  const targets = targetsOf(plan)
  const where = `on ${setupText(plan)}${shapeText(result)}`
  if (targets.every(({ metric }) => metric === 'loss'))
    return isFound(highest)
      ? `${goalHolds(result)} up to ${formatPercent(highest.load)} utilisation ${where}.`
      : highest.reason
  if (assumed?.target && targets.length === 1) {
    const multiple = formatNumber((plan.target.limit * plan.speed) / plan.meanService)
    return (
      isFound(highest) &&
      `${capitalized(metricName(plan.target))} stays under ${multiple} times the mean service time up to ${formatPercent(highest.load)} utilisation ${where}${rejectedText(plan, highest)}.`
    )
  }
  if (!isFound(speed) || assumed?.target || assumed?.traffic) return false
  return `Whether ${goalText(plan)} holds depends on the mean service time, which is not known: at ${trafficText(plan.traffic)} it must be at most ${formatSeconds(plan.meanService / speed.speed)} on ${counted(plan.servers, 'worker')}${shapeText(result)}.`
}

function relativeFigures({ plan, assumed }: WhatIf, { highest, speed }: Searches): KeyFigure[] {
  const isUnitFree = assumed?.target || targetsOf(plan).every(({ metric }) => metric === 'loss')
  const figure = (label: string, value: number, unit: 'percent' | 'seconds'): KeyFigure[] => [
    { label, value: { value, unit }, detail: `on ${counted(plan.servers, 'worker')}`, basis: 'assumed' },
  ]
  const today: KeyFigure = { label: 'Traffic today', value: { value: plan.rate, unit: 'rate' }, basis: 'measured' }
  if (isUnitFree) return [today, ...(isFound(highest) ? figure('Max utilisation', highest.load, 'percent') : [])]
  const isKnown = isFound(speed) && !assumed?.traffic
  return [today, ...(isKnown ? figure('Max mean service time', plan.meanService / speed.speed, 'seconds') : [])]
}

export function presentRelative(result: CapacityAnswer | WhatIf): Presentation {
  const { plan, byLoad, workload, planned, assumed, fromReplay } = result
  const searches = searchesOf(result)
  const source = fromReplay ? 'Replay' : 'Model'
  const replay = fromReplay ? null : result.replay
  const metric: Metric = plan.target
  const isLoss = metric.metric === 'loss'
  const valueOf = (point: LoadPoint): number | null => {
    const value = point[fieldOf(metric)]
    return value ? (isLoss ? value : (value * plan.speed) / plan.meanService) : null
  }
  const pointsFor = (points: LoadPoint[]): Point[] => points.map((point) => [point.load, valueOf(point)])
  const name = capitalized(metricName(metric))
  const y = isLoss
    ? ({ label: name, unit: 'probability' } as const)
    : ({ label: `${name}, in mean service times`, unit: 'number' } as const)
  const atPlan = replay?.planned ?? planned
  const atLoad = assumed?.traffic && valueOf(atPlan)
  const lead = sentences(
    !!atLoad &&
      `At ${formatPercent(planned.load)} utilisation on ${setupText(plan)}, ${metricName(metric)} is ${formatNumber(atLoad)}${isLoss ? '' : ' times the mean service time'}${rejectedText(plan, atPlan)}.`,
    searches !== null && leadSentence(result, searches),
  )
  return {
    findings: [...lead, `No service time is known. ${remedy}`],
    figures: searches ? relativeFigures(result, searches) : [],
    warnings: sentences(
      ...('highest' in result ? [replayVerdict(result).warning, plannedMissWarning(result)] : []),
      ...result.warnings.filter((text) => text === unusedLimitSentence || isTuningWarning(text)),
      ...(workload?.warnings ?? []),
    ),
    charts: [
      {
        title: `${name} against utilisation`,
        caption: 'The same traffic, on a slower or faster server.',
        x: { ...loadAxis, max: Math.max(1, ...byLoad.faster.map(({ load }) => load)) },
        y: { ...y, log: true },
        series: [
          { name: source, points: pointsFor(byLoad.faster), colour: 0 },
          { name: 'Poisson', points: pointsFor(byLoad.poisson), style: 'dashed', colour: 1 },
          ...(replay
            ? [{ name: 'Replay', points: pointsFor(replay.byLoad), style: 'points', colour: 'ink' } as const]
            : []),
        ],
      },
    ],
    tables: [
      {
        title: y.label,
        columns: [
          { label: 'Utilisation', unit: 'percent' },
          ...(replay ? [{ label: 'Replay', unit: y.unit }] : []),
          { label: source, unit: y.unit },
          { label: 'If Poisson', unit: y.unit },
        ],
        rows: byLoad.faster.map((point, i) => [
          point.load,
          ...(replay ? [valueOf(replay.byLoad[i])] : []),
          valueOf(point),
          valueOf(byLoad.poisson[i]),
        ]),
      },
    ],
    notes: sentences(trafficNote(result), ...(workload?.notes ?? [])),
  }
}
