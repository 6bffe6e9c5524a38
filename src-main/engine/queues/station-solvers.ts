import { heavyTrafficServer } from './heavy-traffic'
import { manyWorkers } from './many-workers'
import { simulatedScenario } from './simulated-scenario'
import { exactStation } from './solve-station'
import type { Solver } from './solver'

/** The rows of the solver table (solve.ts) for the steady state without feedback, apart from exact MAP/PH/1. */
export const stationSolvers: readonly Solver[] = [exactStation, heavyTrafficServer, manyWorkers, simulatedScenario]
