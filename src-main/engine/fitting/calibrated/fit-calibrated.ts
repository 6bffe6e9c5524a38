/** Prepares a workload for the calibration: its replay, on the server that is asked about and without its holes. */
import { tuningLoads } from '@shared/accuracy'
import type { FitOptions } from '@shared/studies/fit/schema'
import type { Workload } from '@shared/workload'
import { replayMeansAndP99s, tuningInput } from '../../simulation/replay'
import type { FitInput, Fitted } from '../fitter'
import { calibrate } from './calibrate'
import { carryOverError } from './carry-over'
import { dominantHoles, withHoles } from './holes'

/** The share of the progress that the replay takes. */
const replayShare = 0.1

/**
 * The search's budget, in the unit of `Effort`; a thousand are about a second. A learned server's answers come from replay,
 * and the model only adds to them. Service times that nobody gave are not worth the last few percent either.
 */
function budgetFor({ info }: Workload, { iterations, workers = 1 }: FitOptions): number {
  if (iterations !== undefined) return Infinity
  if (info.server) return 1150
  return info.service.scaleKnown || workers > 1 ? Infinity : 2500
}

export function fitCalibrated({ workload: whole, options, random, service, serverOf, report }: FitInput): Fitted {
  const holes = dominantHoles(whole)
  const workload = holes?.closed ?? whole
  const server = serverOf?.(workload)
  const replay = server?.replay(tuningLoads) ?? replayMeansAndP99s(tuningInput(workload, options.seed), tuningLoads)
  const fitted = calibrate({
    replay,
    service: service(),
    work: workload.info.service.law || holes ? undefined : workload.service,
    server,
    carryOver:
      !server && workload.info.service.law?.kind === 'exponential' ? carryOverError(workload, options.seed) : undefined,
    gaps: workload.gaps,
    gapScv: workload.info.gapScv,
    starts: options.starts ?? 1,
    maxRounds: options.iterations ?? 100,
    budget: budgetFor(workload, options),
    random,
    report: (fraction) => report(replayShare + (1 - replayShare) * fraction),
  })
  if (!holes) return fitted
  const { model, equivalent, parameters } = fitted
  return {
    ...fitted,
    model: withHoles(model, holes),
    equivalent: equivalent && { ...equivalent, arrivals: withHoles(equivalent.arrivals, holes) },
    parameters: parameters + 2,
  }
}
