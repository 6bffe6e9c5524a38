/** The fields of a Scenario and of a Result that concern heavy-tailed service. See docs/solve.md. */
import { z } from 'zod'

/** The max number of arrival phases for which the queue with heavy-tailed service is solved exactly. */
export const exactHeavyPhases = 200

export const heavyTailFields = {
  /** "auto" is exact where that fits, and else the mixture. */
  heavyTail: z.enum(['auto', 'exact', 'mixture', 'series']).default('auto'),
}

/** What the bursts of an N-Burst source do to a server. */
export interface BurstLevels {
  states: number
  /** The utilisation while 0, 1, ... N sources are in a long burst. */
  levelLoads: number[]
  /** The fewest long bursts that overload the server; null when all of them together do not. */
  blowUpIndex: number | null
}

export interface HeavyTailResultFields {
  heavyTail?: {
    /** For large t, P(W > t) falls like t to the power of minus this. */
    waitTailExponent: number
    /** The asymptotic series of M/G/1 at `at.waits`; null where it is not yet accurate. */
    asymptote?: (number | null)[]
    bursts?: BurstLevels
  }
}

const infinite = 'It is infinite: '

/** The reason given for a mean that is null because it is infinite. */
export const infiniteBecause = (cause: string): string => `${infinite}${cause}`
export const saysInfinite = (reason: string | undefined): boolean => reason?.startsWith(infinite) ?? false
