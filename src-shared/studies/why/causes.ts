/** The parts of the mean latency: how each is named and drawn, and what helps against it. */
import type { Colour } from '../../charts/chart'
import type { LatencyParts, WhyAnswer } from './schema'

type Causes = Record<keyof LatencyParts, { name: string; phrase: string; colour: Colour; remedy: string }>

/** A part under this share of the latency is within the noise of the shuffles. */
export const slight = 0.02

export const causes: Causes = {
  service: {
    name: 'Service time',
    phrase: 'the service time itself',
    colour: 'muted',
    remedy: 'Faster service helps more than spare capacity would.',
  },
  chance: {
    name: 'Random arrivals',
    phrase: 'the wait that even Poisson arrivals would have',
    colour: 1,
    remedy:
      'That wait comes from the utilisation and the spread of the service times; lower utilisation, or short requests first, cuts it.',
  },
  gapVariability: {
    name: 'Arrival variability',
    phrase: 'uneven arrivals',
    colour: 2,
    remedy: 'Requests come in short clumps; more workers behind one queue absorb those well.',
  },
  bursts: {
    name: 'Bursts',
    phrase: 'bursts',
    colour: 0,
    remedy:
      'Busy periods last long enough to build a queue, so capacity must be sized for them and not for the mean rate.',
  },
  dependence: {
    name: 'Service dependence',
    phrase: 'dependence in or on the service times',
    colour: 3,
    remedy: 'Long requests come together or at busy moments; scheduling by size keeps them from holding up the rest.',
  },
}

const causesOnServer: Causes = {
  ...causes,
  service: {
    ...causes.service,
    name: 'Own time',
    phrase: "the requests' own time",
    remedy: 'Faster code helps more than more capacity would.',
  },
  chance: {
    ...causes.chance,
    phrase: 'random arrivals',
    remedy: 'Even steady traffic waits at this utilisation; more capacity cuts that.',
  },
  dependence: {
    ...causes.dependence,
    name: 'Order of work',
    phrase: 'the order of the work',
    remedy: 'Long requests come together, at busy moments or in slow periods, and hold up the rest.',
  },
}

export const causesOf = ({ onServer }: WhyAnswer): Causes => (onServer ? causesOnServer : causes)

export const causeKeys = Object.keys(causes) as (keyof LatencyParts)[]
