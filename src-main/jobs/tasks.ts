/** What an engine process can be asked to do. A task takes one cloneable input and may report progress. */
import type { PhDistribution, Process } from '@shared/distributions'
import type { ImportSettings } from '@shared/import-settings'
import type { OnProgress } from '@shared/progress'
import type { Outcome } from '@shared/studies/capacity/schema'
import type { AggregationReport, AggregationSettings } from '@shared/studies/fit/schema'
import type { WrittenReport } from '@shared/studies/report/schema'
import type { Workload, WorkloadSelection } from '@shared/workload'
import { aggregationReport } from '../engine/fitting/diagnostics'
import { fitArrivals } from '../engine/fitting/fit'
import { fitService } from '../engine/fitting/service'
import { toMap, toPh } from '../engine/models/convert'
import { queueTailAtLoad, responseAtLoad, type ResponsePoint, type TailAtLoad } from '../engine/queues/model-curves'
import { solveScenario } from '../engine/queues/solve'
import { replaySweep, replayTail, type SweepPoint } from '../engine/studies/analyze/replay-sweep'
import { highestTraffic, needOf } from '../engine/studies/capacity/answers'
import { meansOf, planFor } from '../engine/studies/capacity/plan'
import { Planner, type CapacityProblem } from '../engine/studies/capacity/planner'
import { replayCheck } from '../engine/studies/capacity/replay-check'
import { outcomesByLoad, outcomesByServers, plannedOutcome } from '../engine/studies/capacity/what-if'
import { studyCluster } from '../engine/studies/cluster/cluster'
import { studyHeavyTails } from '../engine/studies/heavy-tails/heavy-tails'
import { heavyTailNote } from '../engine/studies/heavy-tails/note'
import { profileWindow } from '../engine/studies/inspect/profile'
import { studyScheduling } from '../engine/studies/scheduling/scheduling'
import { simulateTrace } from '../engine/studies/simulate/simulate'
import { studySurge } from '../engine/studies/surge/surge'
import { studyWhy } from '../engine/studies/why/why'
import { prepareWorkload, type NamedTrace } from '../engine/workload/workload'
import { writeSample, type SampleSettings } from '../export/sample-file'
import { writeExport } from '../export/write-export'
import { importTrace } from '../import/import-trace'
import { readModelFile } from '../import/model-file'
import { previewImport } from '../import/preview'
import type { ReportRequest } from '../report/write-report'

interface ModelAtLoad {
  arrival: Process
  service: PhDistribution
  load: number
}

function outcomeOf(question: CapacityProblem): Outcome {
  const planner = new Planner(question)
  return planner.outcome(planner.setup())
}

export const tasks = {
  /** Columns are views of larger buffers, which Electron would send whole. */
  async importTrace(settings: ImportSettings, report: OnProgress): Promise<NamedTrace> {
    const trace = await importTrace(settings, report)
    for (const [name, column] of Object.entries(trace.columns))
      if (column && column.buffer.byteLength > 1.1 * column.byteLength) trace.columns[name] = column.slice()
    return trace
  },
  /** For a trace that will not be kept: its columns are not sent back. */
  inspectTrace: async (settings: ImportSettings, report: OnProgress): Promise<NamedTrace> => ({
    ...(await importTrace(settings, report)),
    columns: { times: new Float64Array() },
  }),
  previewImport,
  profileWindow,
  prepareWorkload: (input: { trace: NamedTrace; selection: WorkloadSelection }): Workload =>
    prepareWorkload(input.trace, input.selection),
  solveScenario,
  fitService,
  fitArrivals,
  adviseOn: (workload: Workload): string[] => [heavyTailNote(workload)].filter((note) => note !== null),
  aggregationReport: (input: { gaps: Float64Array; settings: AggregationSettings }): AggregationReport =>
    aggregationReport(input.gaps, input.settings),
  replaySweep: (input: { workload: Workload; loads: number[]; seed: number }): SweepPoint[] =>
    replaySweep(input.workload, input.loads, input.seed),
  replayTail: (input: { workload: Workload; load: number; seed: number }): ReturnType<typeof replayTail> =>
    replayTail(input.workload, input.load, input.seed),
  responseAtLoad: ({ arrival, service, load }: ModelAtLoad): ResponsePoint =>
    responseAtLoad(toMap(arrival), toPh(service), load),
  queueTailAtLoad: ({ arrival, service, load, lengths }: ModelAtLoad & { lengths: number[] }): TailAtLoad =>
    queueTailAtLoad(toMap(arrival), toPh(service), load, lengths),
  meansOf,
  planFor,
  plannedOutcome,
  outcomeOf,
  outcomesByLoad,
  outcomesByServers,
  highestTraffic,
  needOf,
  replayCheck,
  studyWhy,
  studyScheduling,
  simulateTrace,
  studyCluster,
  studySurge,
  studyHeavyTails,
  writeSample: (settings: SampleSettings): Promise<null> => writeSample(settings),
  writeExport,
  readModelFile,
  // pdfkit and ECharts take longer to load than most tasks take to run.
  writeReport: async (order: ReportRequest, report: OnProgress): Promise<WrittenReport> =>
    (await import('../report/write-report')).writeReport(order, report),
}

export type TaskName = keyof typeof tasks
export type TaskInput<Name extends TaskName> = Parameters<(typeof tasks)[Name]>[0]
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>
