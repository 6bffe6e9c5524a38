/** The service time of each request of a workload, by the user's choice of where it comes from. */
import { isHeavy, type Distribution } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { formatNumber, formatPercent, formatSeconds } from '@shared/units'
import type { ServiceSpec, WorkloadInfo } from '@shared/workload'
import { largest, sum, vectorOf } from '../linalg/vector'
import { distributionMoments } from '../models/convert'
import { matchedDraws, matchedValues } from '../simulation/matched-draws'
import { Random } from '../simulation/random'
import { distributionSampler } from '../simulation/sampling'
import { mean, scv } from '../statistics/moments'
import { nonNegativeRegression } from '../statistics/regression'

/** The columns of a window's requests, from which service times are derived. */
export interface RequestColumns {
  gaps: Float64Array
  /** The names of the columns that the trace has: "size", "duration" and its measures. */
  columns: string[]
  column(name: string): Float64Array
}

export interface ServiceTimes {
  times: Float64Array
  info: WorkloadInfo['service']
  warnings: string[]
}

const includesWaiting =
  'A logged duration already includes waiting, so service times taken from it are too long wherever the server was busy; prefer a quiet window, or a cost measured alone.'

function columnOf(requests: RequestColumns, wanted: string): Float64Array {
  const name = requests.columns.find((own) => own.toLowerCase() === wanted.toLowerCase())
  if (name !== undefined) return requests.column(name)
  const what = wanted === 'size' || wanted === 'duration' ? `${wanted}s` : `column "${wanted}"`
  const others = requests.columns.length > 0 ? `use ${requests.columns.join(' or ')}, or ` : ''
  throw new Refusal(`This trace has no ${what} to derive service times from; ${others}choose exponential service.`)
}

function measured(
  times: Float64Array,
  description: string,
  scaleKnown: boolean,
  warnings: string[] = [],
): ServiceTimes {
  const average = mean(times)
  if (!(average > 0))
    throw new Refusal('Every service time comes out as zero; add a fixed time, or choose exponential service.')
  if (largest(times) > 0.2 * sum(times) && times.length >= 1000) {
    warnings.push(
      `One request is ${formatPercent(largest(times) / sum(times))} of all the work in this window, so the results depend on it; check that it is real, or filter it out by size.`,
    )
  }
  return { times, warnings, info: { description, scaleKnown, mean: average, scv: scv(times), law: null } }
}

/** Exponential service times, for a log that says nothing about them. Their mean is a placeholder. */
function assumed(gaps: Float64Array, seed: number): ServiceTimes {
  const distribution: Distribution = { kind: 'exponential', rate: 1 / (mean(gaps) / 2) }
  const times = vectorOf(gaps.length, distributionSampler(distribution, new Random(seed, 1)))
  return {
    times,
    warnings: [],
    info: { description: 'exponential', scaleKnown: false, mean: mean(times), scv: 1, law: distribution },
  }
}

/** The number of values whose SCV stands in for an infinite one, and against which a stated SCV is checked. */
const referenceValues = 300_000

/** The SCV from which a replay may hold too few of the rare long requests. */
const extremeScv = 1000

function stated(distribution: Distribution, scaleKnown: boolean, count: number, seed: number): ServiceTimes {
  const moments = distributionMoments(distribution)
  if (!(moments.mean > 0 && Number.isFinite(moments.mean)))
    throw new Refusal('That service-time distribution has no finite positive mean; choose one with a lighter tail.')
  const finite = Number.isFinite(moments.scv)
  const variability = finite ? `SCV ${formatNumber(moments.scv)}` : 'infinite variance'
  const shape =
    distribution.kind === 'exponential'
      ? 'exponential'
      : moments.scv === 0
        ? 'constant'
        : `drawn from a distribution with ${variability}`
  const description = scaleKnown ? `${shape}, with mean ${formatSeconds(moments.mean)}` : shape
  const replayedScv =
    isHeavy(distribution) || moments.scv > extremeScv ? scv(matchedValues(distribution, referenceValues)) : moments.scv
  const understated = `A distribution with ${variability} has requests too rare for a replay to hold, so replayed latencies are too low in the mean and the far tail.`
  return {
    times: matchedDraws(distribution, count, 1, new Random(seed, 1)),
    warnings: replayedScv < 0.9 * moments.scv ? [understated] : [],
    info: {
      description,
      scaleKnown,
      mean: moments.mean,
      scv: finite ? moments.scv : replayedScv,
      law: distribution,
      stated: true,
    },
  }
}

interface Term {
  column: string
  perUnit: number
}

/** Service times of `base` seconds plus a cost per unit of each column, with a description of that formula. */
function linear(requests: RequestColumns, base: number, terms: Term[]): { times: Float64Array; phrase: string } {
  const times = new Float64Array(requests.gaps.length).fill(base)
  for (const { column, perUnit } of terms) {
    const values = columnOf(requests, column)
    // A request logged without a duration takes the mean of the others.
    const absent = column === 'duration' ? mean(values.filter((value) => value >= 0)) : 0
    for (let k = 0; k < times.length; k++) times[k] += perUnit * (values[k] >= 0 ? values[k] : absent)
  }
  const phrases = terms.map(({ column, perUnit }) =>
    column === 'duration'
      ? `${perUnit === 1 ? '' : `${formatNumber(perUnit)} times `}the logged duration`
      : `${formatSeconds(perUnit)} for each ${column === 'size' ? 'byte' : `unit of ${column}`}`,
  )
  return { times, phrase: [...(base > 0 ? [formatSeconds(base)] : []), ...phrases].join(' plus ') }
}

function regressed(requests: RequestColumns, on: string[]): ServiceTimes {
  const { intercept, slopes, explained } = nonNegativeRegression(
    on.map((name) => columnOf(requests, name)),
    columnOf(requests, 'duration'),
  )
  const { times, phrase } = linear(
    requests,
    intercept,
    on.map((column, k) => ({ column, perUnit: slopes[k] })),
  )
  const weak = `Only ${formatPercent(explained)} of the variance of the durations follows from ${on.join(' and ')}, so these service times vary far less than the durations do.`
  const warnings = [includesWaiting, ...(explained < 0.3 ? [weak] : [])]
  return measured(times, `${phrase}, regressed on the logged durations`, true, warnings)
}

/**
 * The default cost of a request: `base` seconds plus `perByte` seconds a byte, so the fixed part equals 10 kB. Only the
 * shape is used, since the scale is set by the utilisation.
 */
const assumedCost = { base: 1e-3, perByte: 1e-7 }

export function serviceTimes(spec: ServiceSpec, requests: RequestColumns, seed: number): ServiceTimes {
  const { gaps, columns } = requests
  switch (spec.kind) {
    case 'auto': {
      if (!columns.includes('size')) return assumed(gaps, seed)
      const { times } = linear(requests, assumedCost.base, [{ column: 'size', perUnit: assumedCost.perByte }])
      return measured(times, 'in proportion to the size plus 10 kB, scaled to each utilisation', false)
    }
    case 'exponential': {
      const rate = 1 / (spec.mean ?? mean(gaps) / 2)
      return stated({ kind: 'exponential', rate }, spec.mean !== undefined, gaps.length, seed)
    }
    case 'distribution':
      return stated(spec.law, true, gaps.length, seed)
    case 'linear':
      return serviceTimes(
        { ...spec, kind: 'columns', terms: [{ column: 'size', perUnit: spec.perByte }] },
        requests,
        seed,
      )
    case 'duration':
      return serviceTimes({ kind: 'columns', base: 0, terms: [{ column: 'duration', perUnit: 1 }] }, requests, seed)
    case 'columns': {
      const { times, phrase } = linear(requests, spec.base, spec.terms)
      const warnings = spec.terms.some(({ column }) => /duration|latency/i.test(column)) ? [includesWaiting] : []
      return measured(times, phrase, true, warnings)
    }
    case 'proportional': {
      const { times } = linear(requests, 0, [{ column: spec.column, perUnit: 1 }])
      const scale = mean(gaps) / 2 / (mean(times) || 1)
      return measured(
        times.map((time) => time * scale),
        `in proportion to ${spec.column}, scaled to each utilisation`,
        false,
      )
    }
    case 'regressed':
      return regressed(requests, spec.on)
  }
}
