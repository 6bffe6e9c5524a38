import { existsSync } from 'node:fs'
import { basename } from 'node:path'
import type { Command } from 'commander'
import { Refusal } from '@shared/refusal'
import type { Settings } from '@shared/studies'
import { arrivalIn } from '@shared/studies/likelihood/schema'
import { readJsonFile } from '../../../import/json-file'
import { itemNumber } from '../item-option'
import { addInputOptions, runOnInput, selectionFor, type Input, type InputOptions } from '../study-input'

type Models = Pick<Settings<'likelihood'>, 'modelIds' | 'given'>

/** Each name is a JSON file or, where there is no such file, a model of the project. With none, all of the project's. */
async function modelsNamed({ workbench }: Input, names: string[]): Promise<Models> {
  const saved = (await workbench.project()).items.filter(({ kind }) => kind === 'model')
  if (names.length === 0 && saved.length === 0)
    throw new Refusal('There is no model to score; give a JSON file with --model, or a project that holds models.')
  const models: Models = { modelIds: names.length === 0 ? saved.map(({ id }) => id) : [], given: [] }
  for (const name of names) {
    if (name === '-' || /\.json$/i.test(name) || existsSync(name)) {
      const arrival = arrivalIn(await readJsonFile(name), `The model in "${name}"`)
      models.given.push({ name: name === '-' ? 'The given model' : basename(name).slice(0, 200), arrival })
    } else if (saved.length > 0) models.modelIds.push(itemNumber(saved, name, '"caudal project list"'))
    else throw new Refusal(`There is no file "${name}"; give a model's JSON file, such as "caudal fit --json" prints.`)
  }
  return models
}

export function addLikelihoodCommand(program: Command): void {
  const likelihood = program
    .command('likelihood')
    .description('score a given MAP or PH on a log, without fitting it')
    .optionsGroup('Study:')
    .option(
      '--model <file or item>',
      "a JSON file, or a model of the project; may be repeated (default: all the project's)",
      (name, names: string[] = []) => [...names, name],
    )
  addInputOptions(likelihood, 'the trace, analysis or model whose requests to use (default: the latest)').action(
    (files: string[], options: InputOptions & { model?: string[] }) =>
      runOnInput(files, options, 'likelihood', async (input) => ({
        ...(await modelsNamed(input, options.model ?? [])),
        // As in `fit`, a log is taken whole unless a window is given.
        workload: await selectionFor(input, input.items ? options : { window: 'all', ...options }),
      })),
  )
}
