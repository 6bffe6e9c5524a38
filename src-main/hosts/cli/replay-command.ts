/** What the commands that replay a log at one utilisation share: why, scheduling, simulate and cluster. */
import { InvalidArgumentError, type Command } from 'commander'
import { readRisingTimes } from '@shared/parse/quantity'
import { simulationLimits } from '@shared/scenario/simulation'
import { classRules } from '@shared/studies/scheduling/schema'
import type { SimulateSettings } from '@shared/studies/simulate/schema'
import { addNodeOptions } from './known-server'
import { accepted, wholeValue } from './options'
import { addWorkersOption, utilizationOption } from './queue-options'
import { addRenamedOption } from './renamed-flags'
import { addInputOptions, runOnInput, selectionFor, type InputOptions } from './study-input'

type Options = InputOptions &
  Partial<Omit<SimulateSettings, 'workload' | 'preemptive'>> & { preemption?: boolean; model?: string }

function classesValue(text: string): SimulateSettings['classes'] {
  const rule = classRules.find((name) => name === text)
  if (rule) return rule
  if (/^[\d.]/.test(text)) return accepted(readRisingTimes(text, simulationLimits.classes - 1))
  throw new InvalidArgumentError(`Give ${classRules.join(', ')}, or service times such as 5ms,50ms.`)
}

export const addServerOptions = (command: Command): Command =>
  addNodeOptions(addWorkersOption(command, 'as learned for each node, or else 1'))
    .option('--no-preemption', 'SRPT and priority never interrupt a request in service')
    .option(
      '--classes <rule>',
      `${classRules.join(', ')}, or boundaries such as 5ms,50ms (default: fastest)`,
      classesValue,
    )
    .option('--class-count <n>', 'how many classes "fastest" makes (default: 4)', wholeValue)

export function addReplayCommand(
  program: Command,
  name: string,
  kind: 'delay' | 'scheduling' | 'simulation' | 'cluster',
  description: string,
  extend = (command: Command): Command => command,
): void {
  const command = program.command(name).description(description).optionsGroup('Study:')
  const whose = kind === 'cluster' ? 'the busiest node' : 'the workers'
  addRenamedOption(command, utilizationOption(`of ${whose}, such as 80% (default: as measured)`))
  addInputOptions(extend(command), 'the trace, analysis or model whose requests to use (default: the latest)').action(
    (files: string[], options: Options) => {
      const {
        load,
        servers,
        room,
        discipline,
        classes,
        classCount,
        preemption: preemptive,
        nodeCount,
        balancer,
      } = options
      return runOnInput(files, options, kind, async (input) => ({
        workload: await selectionFor(input, options),
        spec: options.model,
        ...{ load, servers, room, discipline, classes, classCount, preemptive, nodeCount, balancer },
      }))
    },
  )
}
