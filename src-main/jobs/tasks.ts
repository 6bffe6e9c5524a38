/**
 * What an engine process can be asked to do. A task takes one cloneable input and may report progress. Where the input
 * has a `Workload`, a `WorkloadWithColumns` or a `NamedTrace`, the caller sends a reference (see references.ts). The task
 * gets the engine's cached arrays, which it must neither change nor return.
 */
import type { ImportSettings } from '@shared/import-settings'
import type { OnProgress } from '@shared/progress'
import type { AggregationReport, AggregationSettings } from '@shared/studies/fit/schema'
import type { WrittenReport } from '@shared/studies/report/schema'
import type { Autocorrelations } from '@shared/studies/why/schema'
import type { TraceSummary } from '@shared/trace'
import type { Workload, WorkloadInfo } from '@shared/workload'
import { aggregationReport } from '../engine/fitting/diagnostics'
import { findStates } from '../engine/fitting/fit'
import { fitService } from '../engine/fitting/service'
import { solveScenario } from '../engine/queues/solve'
import { modelCurve, modelTail, replayCurve, replayedTail } from '../engine/studies/analyze/on-any-server'
import { fitForServer } from '../engine/studies/analyze/fit-for-server'
import { autoscale } from '../engine/studies/autoscale/autoscale'
import { assuredTraffic, highestTraffic, needOf } from '../engine/studies/capacity/answers'
import { meansOf, planFor } from '../engine/studies/capacity/plan'
import { replayCheck } from '../engine/studies/capacity/replay-check'
import { planOnServer } from '../engine/studies/capacity/server-plan'
import { targetChecks } from '../engine/studies/capacity/target-checks'
import {
  outcomeOf,
  outcomesByLoad,
  outcomesByServers,
  outcomesByUsers,
  plannedOutcome,
  rangedOutcomeOf,
  scenarioOf,
} from '../engine/studies/capacity/what-if'
import { studyCluster } from '../engine/studies/cluster/cluster'
import { studyClusterOnServer } from '../engine/studies/cluster/on-server'
import { commonStart, timedEm } from '../engine/studies/fit/compare-aggregation'
import { replayLimited, solveLimited } from '../engine/studies/fit/limited-queue'
import { studyForecast } from '../engine/studies/forecast/forecast'
import { studyDiff } from '../engine/studies/diff/diff'
import { studyHeavyTails } from '../engine/studies/heavy-tails/heavy-tails'
import { heavyTailNote } from '../engine/studies/heavy-tails/note'
import { overviewOf } from '../engine/studies/inspect/overview'
import { profileWindow } from '../engine/studies/inspect/profile'
import { likelihoodAtTraceRate, poissonBaseline, scoreModel } from '../engine/studies/likelihood/score'
import { studyScheduling } from '../engine/studies/scheduling/scheduling'
import { serverAsModel } from '../engine/studies/server/as-model'
import { studyServer, whyNoServer } from '../engine/studies/server/learn'
import { serverOutlook } from '../engine/studies/server/outlook'
import { simulateTrace } from '../engine/studies/simulate/simulate'
import { studySurge } from '../engine/studies/surge/surge'
import { autocorrelationsOf } from '../engine/studies/why/autocorrelations'
import { studyWhyOnServer } from '../engine/studies/why/on-server'
import { studyWhy } from '../engine/studies/why/why'
import { writeSample, type SampleSettings } from '../export/sample-file'
import { writeExport } from '../export/write-export'
import { importTrace, type ImportedTrace } from '../import/import-trace'
import { readModelFile } from '../import/model-file'
import { previewImport } from '../import/preview'
import type { TraceNames } from '../import/request-details'
import type { ReportRequest } from '../report/write-report'
import type { ByReference, TraceKey, WorkloadWithColumns } from './references'
import { traceCache } from './trace-cache'

interface Imported {
  name: string
  summary: TraceSummary
  names: TraceNames
}

const withoutColumns = ({ name, summary, columns, ...names }: ImportedTrace): Imported => ({ name, summary, names })

export const tasks = {
  /** The columns stay in this engine's cache, and the store gets a copy under `key`. */
  async importTrace(
    { key, settings }: { key: TraceKey; settings: ImportSettings },
    report: OnProgress,
  ): Promise<Imported> {
    const trace = await importTrace(settings, report)
    // A column may be a view of a much larger buffer, which the cache would keep alive.
    for (const [name, column] of Object.entries(trace.columns))
      if (column && column.buffer.byteLength > 1.1 * column.byteLength) trace.columns[name] = column.slice()
    await traceCache.add(key, trace)
    return withoutColumns(trace)
  },
  /** For a trace that no other task will use. */
  inspectTrace: async (settings: ImportSettings, report: OnProgress): Promise<Imported> =>
    withoutColumns(await importTrace(settings, report)),
  previewImport,
  profileWindow,
  overviewOf,
  describeWorkload: (workload: Workload): WorkloadInfo => workload.info,
  solveScenario,
  fitService,
  fitArrivals: fitForServer,
  findStates,
  scoreModel,
  likelihoodAtTraceRate,
  poissonBaseline,
  adviseOn: (workload: Workload): string[] => [heavyTailNote(workload)].filter((note) => note !== null),
  aggregationReport: (input: { workload: Workload; settings: AggregationSettings }): AggregationReport =>
    aggregationReport(input.workload.gaps, input.settings),
  commonStart,
  timedEm,
  replayLimited,
  solveLimited,
  replayCurve,
  replayedTail,
  modelCurve,
  modelTail,
  meansOf,
  planFor,
  planOnServer,
  plannedOutcome,
  rangedOutcomeOf,
  scenarioOf,
  targetChecks,
  outcomeOf,
  outcomesByLoad,
  outcomesByServers,
  outcomesByUsers,
  highestTraffic,
  assuredTraffic,
  needOf,
  replayCheck,
  studyForecast,
  autoscale,
  studyServer,
  whyNoServer,
  serverOutlook,
  serverAsModel,
  studyDiff,
  studyWhy,
  studyWhyOnServer,
  autocorrelationsOf: ({ rows }: { rows: WorkloadWithColumns }): Autocorrelations => autocorrelationsOf(rows),
  studyScheduling,
  simulateTrace,
  studyCluster,
  studyClusterOnServer,
  studySurge,
  studyHeavyTails,
  writeSample: (settings: SampleSettings): Promise<null> => writeSample(settings),
  writeExport,
  readModelFile,
  // pdfkit and ECharts take longer to load than most tasks take to run.
  writeReport: async (request: ReportRequest, report: OnProgress): Promise<WrittenReport> =>
    (await import('../report/write-report')).writeReport(request, report),
}

export type TaskName = keyof typeof tasks
export type TaskInput<Name extends TaskName> = ByReference<Parameters<(typeof tasks)[Name]>[0]>
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>
