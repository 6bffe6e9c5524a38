/** The utilisations and tolerances with which a model is checked against replay. */

/** The utilisations at which errors are quoted: 5% to 90%. */
export const reportLoads = Array.from({ length: 18 }, (_, i) => (5 + 5 * i) / 100)

/** The curves go on through these, as far as those of Riska et al. Replay is too noisy there to judge a model. */
export const saturationLoads = [0.95, 0.97]

/**
 * The utilisations at which models may be tuned: one on either side of each of those, so that no quoted error was tuned
 * on. They lie a quarter of a step away, or a tenth of the utilisation where that is less.
 */
export const tuningLoads = reportLoads.flatMap((load) =>
  [-1, 1].map((side) => load + side * Math.min(0.0125, load / 10)),
)

/** The practical range ends where replay's mean latency passes this many mean service times (as in Riska et al.). */
export const practicalSlowdown = 100

/** A model is trusted at a utilisation when it is this close to replay. */
export const tolerance = { mean: 0.1, p99: 0.2 } as const

/**
 * The knee of the latency curve is where a request takes this many service times on average, as M/M/1 does at 80%
 * utilisation.
 */
export const kneeSlowdown = 5

/** How many of the utilisations, from the first, lie in the practical range; the first always counts. */
export function practicalCount(slowdowns: readonly number[]): number {
  const beyond = slowdowns.findIndex((slowdown) => slowdown > practicalSlowdown)
  return beyond < 0 ? slowdowns.length : Math.max(1, beyond)
}
