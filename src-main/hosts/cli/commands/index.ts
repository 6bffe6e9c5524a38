import type { Command } from 'commander'
import type { StudyName } from '@shared/studies'
import { addAnalyzeCommand } from './analyze'
import { addAutoscaleCommand } from './autoscale'
import { addCapacityCommand } from './capacity'
import { addClusterCommand } from './cluster'
import { addDiffCommand } from './diff'
import { addExportCommands } from './export'
import { addFitCommand } from './fit'
import { addForecastCommand } from './forecast'
import { addHeavyTailsCommand } from './heavy-tails'
import { addInspectCommand } from './inspect'
import { addLikelihoodCommand } from './likelihood'
import { addReportCommand } from './report'
import { addSampleCommand } from './sample'
import { addSchedulingCommand } from './scheduling'
import { addServerCommand } from './server'
import { addSimulateCommand } from './simulate'
import { addSolveCommand } from './solve'
import { addSurgeCommand } from './surge'
import { addWhyCommand } from './why'
import { addWindowCommands } from './window'

/** The command of each study, in the order of the help. */
const studyCommands: Record<StudyName, (program: Command) => void> = {
  inspect: addInspectCommand,
  server: addServerCommand,
  analyze: addAnalyzeCommand,
  why: addWhyCommand,
  diff: addDiffCommand,
  capacity: addCapacityCommand,
  forecast: addForecastCommand,
  surge: addSurgeCommand,
  autoscale: addAutoscaleCommand,
  scheduling: addSchedulingCommand,
  simulate: addSimulateCommand,
  cluster: addClusterCommand,
  'heavy-tails': addHeavyTailsCommand,
  fit: addFitCommand,
  likelihood: addLikelihoodCommand,
  solve: addSolveCommand,
  report: addReportCommand,
  export: addExportCommands,
}

export function addCommands(program: Command): void {
  for (const add of [...Object.values(studyCommands), addSampleCommand, addWindowCommands]) add(program)
}
