/** The arrivals of a stream for the simulation over time, on the stream's own clock, which a schedule runs faster or slower. */
import { isHeavy, isRenewal } from '@shared/distributions'
import { toMap } from '../../models/convert'
import type { Random } from '../../simulation/random'
import { distributionSampler, drawIndex, mapSamplers, nBurstSampler, type Sampler } from '../../simulation/sampling'
import { initialDistribution } from './phases'
import type { Stream } from './timeline'

/** A stream that is running. `remaining` is the time to its next arrival; `next` draws the interarrival time after it. */
export interface ArrivalStream {
  remaining: number
  next: Sampler
}

/** To start a renewal stream without phases at a random time, it is first run for about this many arrivals. */
const warmUpArrivals = 100

/** Gives a new, independent run of the stream at each call. */
export function streamMaker(stream: Stream, random: Random): () => ArrivalStream {
  const { process, rate, start } = stream
  const started = (next: Sampler): ArrivalStream => ({ remaining: next(), next })
  if (process.kind === 'n-burst' && (typeof start === 'string' || start === 0))
    return () => started(nBurstSampler(process, random, start === 'random' ? 'random' : 'all-off'))
  if (isRenewal(process) && (isHeavy(process) || (process.kind === 'moments' && process.scv === 0))) {
    const next = distributionSampler(process, random)
    return () => {
      let remaining = start === 'random' && rate > 0 ? (-warmUpArrivals * (1 + random.uniform())) / rate : 0
      do remaining += next()
      while (remaining < 0)
      return { remaining, next }
    }
  }
  const map = toMap(process)
  const [shares, samplerFrom] = [initialDistribution(stream, map), mapSamplers(map, random)]
  return () => started(samplerFrom(drawIndex(shares, random)))
}

export function loggedStream(gaps: Float64Array): ArrivalStream {
  let at = 1
  return { remaining: gaps[0], next: () => (at < gaps.length ? gaps[at++] : Infinity) }
}

/**
 * A copy that runs ahead, and how far it has run. The original later repeats the copy's draws, so its own sequence is
 * not disturbed.
 */
export function forked(stream: ArrivalStream): { ahead: ArrivalStream; played(): number } {
  const source = stream.next
  const drawn: number[] = []
  let at = 0
  let length = stream.remaining
  stream.next = () => {
    if (at < drawn.length) return drawn[at++]
    return (stream.next = source)()
  }
  const next = (): number => {
    const gap = source()
    drawn.push(gap)
    length += gap
    return gap
  }
  return { ahead: { remaining: stream.remaining, next }, played: () => length }
}
