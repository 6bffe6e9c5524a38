/** The traffic of a command that can do without logs, and can take a fitted model in place of a trace. */
import type { Command } from 'commander'
import { specGrammar } from '@shared/model-spec'
import { addInputOptions, chosenItem, selectionFor, type Input, type InputOptions } from './study-input'
import { importSettings } from './trace-options'

export interface TrafficOptions extends InputOptions {
  model?: string
}

export function addTrafficOptions(command: Command): Command {
  command.option('--model <spec>', `fit this model to the logs and use it for the arrivals: ${specGrammar}`)
  addInputOptions(command, 'a trace or a model (default: the latest trace)')
  command.registeredArguments[0].argOptional()
  return command
}

interface Traffic {
  workload?: Awaited<ReturnType<typeof selectionFor>>
  modelId?: number
}

/** The trace or model that the options choose. A model is returned with the workload that it was fitted to. */
export async function trafficOf(input: Input, files: string[], options: TrafficOptions): Promise<Traffic> {
  const { items, workbench } = input
  const header = items && chosenItem(items, options, ['trace', 'model'])
  const saved = header?.kind === 'model' ? await workbench.item(header.id) : undefined
  if (!saved && options.model === undefined) return { workload: await selectionFor(input, options) }
  const model =
    saved ??
    (await workbench.run({
      kind: 'model',
      settings: { workload: await selectionFor(input, options), spec: options.model ?? '' },
      source: items ? undefined : importSettings(files, options),
    }))
  return { modelId: model.id, workload: (model.settings as Traffic).workload }
}
