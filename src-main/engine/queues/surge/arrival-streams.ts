/** The arrivals of a stream for the simulation over time, on the stream's own clock, which a schedule runs faster or slower. */
import { isHeavy, isRenewal } from '@shared/distributions'
import { toMap } from '../../models/convert'
import type { Random } from '../../simulation/random'
import { distributionSampler, drawIndex, mapSamplers, nBurstSampler, type Sampler } from '../../simulation/sampling'
import { initialDistribution } from './phases'
import type { Stream } from './timeline'

/** A stream that is on: `wait` is what is left of its current gap. */
export interface ArrivalStream {
  wait: number
  next: Sampler
}

/** A renewal stream without phases is met at a random time by letting it run for about this many gaps first. */
const leadGaps = 100

/** Gives a new, independent run of the stream at each call. */
export function streamMaker(stream: Stream, random: Random): () => ArrivalStream {
  const { process, rate, start } = stream
  const tapeOf = (next: Sampler): ArrivalStream => ({ wait: next(), next })
  if (process.kind === 'n-burst' && (typeof start === 'string' || start === 0))
    return () => tapeOf(nBurstSampler(process, random, start === 'random' ? 'random' : 'all-off'))
  if (isRenewal(process) && (isHeavy(process) || (process.kind === 'moments' && process.scv === 0))) {
    const next = distributionSampler(process, random)
    return () => {
      let wait = start === 'random' && rate > 0 ? (-leadGaps * (1 + random.uniform())) / rate : 0
      do wait += next()
      while (wait < 0)
      return { wait, next }
    }
  }
  const map = toMap(process)
  const [shares, samplerFrom] = [initialDistribution(stream, map), mapSamplers(map, random)]
  return () => tapeOf(samplerFrom(drawIndex(shares, random)))
}

export function loggedStream(gaps: Float64Array): ArrivalStream {
  let at = 1
  return { wait: gaps[0], next: () => (at < gaps.length ? gaps[at++] : Infinity) }
}

/** A copy that runs ahead. The original is then given the very gaps that the copy drew, so it goes on undisturbed. */
export function forked(tape: ArrivalStream): { ahead: ArrivalStream; played(): number } {
  const source = tape.next
  const drawn: number[] = []
  let [at, length] = [0, tape.wait]
  tape.next = () => {
    if (at < drawn.length) return drawn[at++]
    return (tape.next = source)()
  }
  const next = (): number => {
    const gap = source()
    drawn.push(gap)
    length += gap
    return gap
  }
  return { ahead: { wait: tape.wait, next }, played: () => length }
}
