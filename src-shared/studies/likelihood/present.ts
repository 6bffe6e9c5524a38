import type { Item } from '..'
import type { KeyFigure, Presentation, Table } from '../../presentation'
import { formatCount, formatNumber, formatValue } from '../../units'
import { sentences } from '../../wording'
import { isServiceNote } from '../../workload'
import type { LikelihoodAnswer } from './schema'

type Scored = LikelihoodAnswer['models'][number]

/** A model's rate must differ from the trace's by this share before it is worth a warning. */
const notableRateChange = 0.1

const perRequest = (total: number | null, { interarrivals }: LikelihoodAnswer): number | null =>
  total === null ? null : Number((total / interarrivals).toFixed(4))

function scoreTable(answer: LikelihoodAnswer): Table {
  const { models, workload, poissonLogLikelihood: poisson } = answer
  const cells = (total: number | null, scaled: number | null): (number | null)[] => [
    total,
    perRequest(total, answer),
    perRequest(scaled, answer),
  ]
  return {
    title: 'Likelihood on this trace',
    caption: "Higher is better. The last column first scales each model to the trace's rate, as an analysis does.",
    columns: [
      { label: 'Model' },
      { label: 'Phases', unit: 'count' },
      { label: 'Rate', unit: 'rate' },
      { label: 'Log-likelihood', unit: 'precise' },
      { label: 'For each request', unit: 'precise' },
      { label: "At the trace's rate", unit: 'precise' },
    ],
    rows: [
      ...models.map(({ name, order, rate, logLikelihood, logLikelihoodAtTraceRate }) => [
        name,
        order,
        rate,
        ...cells(logLikelihood, logLikelihoodAtTraceRate),
      ]),
      ['Poisson, as a baseline', 1, workload.rate, ...cells(poisson, poisson)],
    ],
    rowItems: models.map(({ itemId }) => itemId),
  }
}

function headlineOf(answer: LikelihoodAnswer, best: Scored | undefined): string {
  const { models, interarrivals, poissonLogLikelihood } = answer
  if (!best || best.logLikelihood === null) return 'No model gives every interarrival time of this trace a probability.'
  const gain = perRequest(best.logLikelihood - poissonLogLikelihood, answer) ?? 0
  const against = gain === 0 ? 'the same as' : `${formatNumber(Math.abs(gain))} ${gain > 0 ? 'more' : 'less'} than`
  const verb = models.length > 1 ? `is the likeliest of ${models.length} models, with` : 'has'
  return `${best.name} ${verb} a log-likelihood of ${formatValue(perRequest(best.logLikelihood, answer), 'precise')} for each of ${formatCount(interarrivals)} interarrival times: ${against} Poisson traffic at the trace's rate.`
}

function warningsOf({ name, rate, reasons, warnings }: Scored, traceRate: number): string[] {
  return sentences(
    ...warnings,
    reasons.logLikelihood && `${name} has no likelihood. ${reasons.logLikelihood}`,
    Math.abs(rate / traceRate - 1) > notableRateChange &&
      `${name} has ${formatNumber(rate)} requests a second and the trace ${formatNumber(traceRate)}; the table also scores it at the trace's rate.`,
  )
}

export function presentLikelihood({ result }: Item<'likelihood'>): Presentation {
  const { models, workload, poissonLogLikelihood } = result
  const scored = models.filter(({ logLikelihood }) => logLikelihood !== null)
  const best = scored.toSorted((a, b) => Number(b.logLikelihood) - Number(a.logLikelihood)).at(0)
  const figure = (label: string, total: number | null): KeyFigure => ({
    label,
    value: { value: perRequest(total, result), unit: 'precise' },
    detail: 'log-likelihood a request',
    basis: 'learned',
  })
  return {
    findings: [headlineOf(result, best)],
    figures: [
      figure(models.length > 1 ? 'The likeliest model' : 'The model', best?.logLikelihood ?? null),
      figure('Poisson', poissonLogLikelihood),
    ],
    warnings: [...models.flatMap((model) => warningsOf(model, workload.rate)), ...workload.warnings],
    charts: [],
    tables: [scoreTable(result)],
    notes: [
      'The likelihood is that of the interarrival times in seconds, in their order, with each model started in its steady state at an arrival.',
      'A model that was fitted to these same requests has an advantage, and a higher likelihood need not predict latency better.',
      ...workload.notes.filter((note) => !isServiceNote(note)),
    ],
  }
}
