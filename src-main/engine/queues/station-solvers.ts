import { heavyTrafficServer } from './heavy-traffic'
import { manyWorkers } from './many-workers'
import { simulatedScenario } from './simulated-scenario'
import { exactStation } from './solve-station'
import type { Solver } from './solver'

export const stationSolvers: readonly Solver[] = [exactStation, heavyTrafficServer, manyWorkers, simulatedScenario]
