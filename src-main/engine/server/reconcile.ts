/**
 * Weighs two estimates of a limit's utilisation. The signature's comes from how latency rises with the requests in
 * flight, and is sharp when few wait. The other is the utilisation at which simulations wait as much in all as the log
 * did, and is sharp when many wait. The result is their least-squares compromise.
 */
import { clamp } from '@shared/clamp'
import { mean, variance } from '../statistics/moments'
import type { Baseline } from './baseline'
import type { FitContext } from './fit-context'
import { misfitOf, utilizationAt, type Fit, type ShareFitter } from './fit-share'

export interface Estimate {
  utilization: number
  /** The standard error of its log. */
  error: number
  /** The correlation of successive latencies in the log, less that in simulations which wait as much. */
  correlation: number
}

/** The signature's relative error from the model being only an idealisation, when nothing waits. */
const modelError = 0.01
/** What that error grows by with the waiting, since the signature flattens as queues lengthen. */
const flattening = 0.1
/** What it grows by with the log of the misfit, as when a scheduler favours short requests. The total wait depends less on that. */
const misfitError = 0.05
const replicates = 5

/** Real servers have about this much correlation between successive latencies that no model of a limit gives. */
const usualCorrelation = 0.05

/** How far a correlation that the model lacks is beyond the usual and beyond chance; 0 if it is not. */
export const unseenPart = ({ levels }: Baseline, correlation: number): number =>
  Math.max(0, correlation - usualCorrelation - 2 / Math.sqrt(levels.length))

/** How much more simulations wait than the log did, the standard deviation of one of them, and the correlation missed. */
function missAt(
  fitter: ShareFitter,
  fit: Fit,
  utilization: number,
): { miss: number; noise: number; correlation: number } {
  const { logged } = fitter.signature
  const readings = fitter.read({ ...fit, share: Math.min(1, utilization / fit.last.fullUtilization) }, replicates)
  const waiting = readings.map((reading) => reading.waiting)
  return {
    miss: mean(waiting) - logged.waiting,
    noise: Math.sqrt(variance(waiting)),
    correlation: logged.correlation - mean(readings.map((reading) => reading.correlation)),
  }
}

/** `doubt` is the standard error of the fit's signal. */
export function reconciled({ baseline, fitter, closed }: FitContext, fit: Fit, doubt: number): Estimate {
  const waiting = Math.max(0, fitter.signature.logged.waiting)
  const first = Math.log(fit.utilization)
  const statistical = Math.log(
    utilizationAt({ ...fit, last: { ...fit.last, fullUtilization: 1 } }, Math.max(fit.last.wanted, 0) + doubt) /
      fit.utilization,
  )
  const firstError = Math.hypot(statistical, modelError + flattening * waiting, misfitError * Math.log(misfitOf(fit)))
  const here = missAt(fitter, fit, fit.utilization)
  // A closed test's arrivals followed the waits that were met, so other draws on them wait more.
  if (closed) return { utilization: fit.utilization, error: firstError, correlation: here.correlation }

  const step = here.miss < 0 && fit.share < 0.93 && fit.utilization < 0.92 ? 0.07 : -0.07
  const there = missAt(fitter, fit, Math.exp(first + step))
  const slope = Math.max(1e-6, (there.miss - here.miss) / step)
  const correlation =
    here.correlation + (there.correlation - here.correlation) * clamp(-here.miss / slope / step, -2, 2)
  // Waiting whose cause is not in the log counts in the total, and puts the whole estimate in doubt.
  const unseen = unseenPart(baseline, correlation)
  const missError = Math.hypot(1.25 * Math.max(here.noise, there.noise), (0.03 + 5 * unseen) * waiting, 0.002)
  const precision = firstError ** -2 + (slope / missError) ** 2
  const shift = clamp(-(slope * here.miss) / missError ** 2 / precision, -0.25, 0.25)
  const disagreement = (shift / firstError) ** 2 + ((here.miss + slope * shift) / missError) ** 2
  return {
    utilization: Math.min(0.995, Math.exp(first + shift)),
    error: Math.hypot(Math.sqrt(clamp(disagreement, 1, 6) / precision), 1.5 * unseen),
    correlation,
  }
}
