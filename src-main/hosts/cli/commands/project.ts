/** `caudal project ...`: what the window's sidebar and project menu do. */
import { existsSync } from 'node:fs'
import type { Command } from 'commander'
import { distinctNames } from '@shared/item-names'
import { dependantsOf } from '@shared/provenance'
import { Refusal } from '@shared/refusal'
import { counted } from '@shared/wording'
import type { Workbench } from '../../../workbench/workbench'
import type { ProjectUse } from '../open-in-turn'
import { wholeValue } from '../options'
import { printItem, tableText } from '../output'
import { withWorkbench } from '../session'

interface Flags {
  json?: boolean
  force?: boolean
  dependants?: boolean
  forget?: boolean
}

const inProject = (
  project: string,
  work: (workbench: Workbench) => Promise<unknown>,
  use: ProjectUse = 'read',
): Promise<void> => withWorkbench({ project }, async (workbench) => void (await work(workbench)), use)

function target(path: string, { force }: Flags): string {
  if (force || !existsSync(path)) return path
  throw new Refusal(`"${path}" exists already; choose another name, or replace it with --force.`)
}

async function list(workbench: Workbench, { json }: Flags): Promise<void> {
  const { opening, specs, recommended, selections, keptNames, ...state } = await workbench.project()
  if (json) return console.log(JSON.stringify(state, null, 2))
  const columns = ['Item', 'Kind', 'Name', 'Made from', 'Made at (UTC)'].map((label) => ({ label }))
  const nameOf = distinctNames(state.items, { timeZone: 'UTC' })
  const rows = state.items.map((item) => [
    String(item.id),
    item.kind,
    nameOf(item),
    item.inputs.join(' '),
    item.createdAt.slice(0, 16).replace('T', ' '),
  ])
  console.log(tableText({ title: state.name, columns, rows }))
}

async function remove(workbench: Workbench, id: number, flags: Flags): Promise<void> {
  const { items } = await workbench.project()
  // An item that is listed can be deleted even when it is too damaged to read.
  if (!items.some((item) => item.id === id)) await workbench.item(id)
  const dependants = dependantsOf(items, id).map((item) => item.id)
  if (dependants.length > 0 && !flags.dependants && !flags.force) {
    throw new Refusal(
      `Other items (${dependants.join(', ')}) were made from item ${id}; delete them too with --dependants, or keep them with --force.`,
    )
  }
  await workbench.deleteItems(flags.dependants ? [id, ...dependants] : [id])
}

async function names(workbench: Workbench, { json, forget }: Flags): Promise<void> {
  const { items, keptNames } = await workbench.project()
  const traces = items.flatMap(({ id, name }) => (id in keptNames ? { id, name, endpointNames: keptNames[id] } : []))
  if (forget) for (const { id } of traces) await workbench.keepEndpointNames(id, false)
  if (json) return console.log(JSON.stringify({ traces: forget ? [] : traces }, null, 2))
  if (traces.length === 0) return console.log('The project keeps no endpoint names.')
  if (forget) return console.log(`Erased the endpoint names of ${counted(traces.length, 'trace')}.`)
  const columns = [{ label: 'Endpoint', unit: 'count' as const }, { label: 'Name' }]
  const tables = traces.map(({ id, name, endpointNames }) =>
    tableText({ title: `Item ${id}: ${name}`, columns, rows: endpointNames.map((each, k) => [k + 1, each]) }),
  )
  console.log(tables.join('\n\n'))
}

export function addProjectCommands(program: Command): void {
  const group = program.command('project').description('list, show, tidy, copy or share what a project holds')
  const command = (name: string, description: string): Command =>
    group.command(name).description(description).argument('<project>', 'a .caudal file')
  const onItem = (name: string, description: string): Command =>
    command(name, description).argument('<item>', 'its number, from "caudal project list"', wholeValue)
  const writing = (name: string, description: string): Command =>
    command(name, description)
      .argument('<out>', 'the .caudal file to write')
      .option('--force', 'replace a project there')

  command('list', 'list the items, and what each was made from')
    .option('--json', 'print one JSON document')
    .action((path: string, flags: Flags) => inProject(path, (workbench) => list(workbench, flags)))

  onItem('show', "print an item's findings and tables")
    .option('--json', 'print its result as one JSON document')
    .action((path: string, id: number, flags: Flags) =>
      inProject(path, async (workbench) => {
        const item = await workbench.item(id)
        printItem(item, { ...flags, details: true }, workbench.logNamesOf(item))
      }),
    )

  onItem('rename', 'give an item another name')
    .argument('<name>')
    .action((path: string, id: number, name: string) =>
      inProject(path, (workbench) => workbench.renameItem(id, name), 'write'),
    )

  onItem('delete', 'delete an item')
    .option('--dependants', 'delete what was made from it too')
    .option('--force', 'keep what was made from it')
    .action((path: string, id: number, flags: Flags) =>
      inProject(path, (workbench) => remove(workbench, id, flags), 'write'),
    )

  command('names', 'list the endpoint names that the project keeps')
    .option('--forget', 'erase them from the file')
    .option('--json', 'print one JSON document')
    .action((path: string, flags: Flags) =>
      inProject(path, (workbench) => names(workbench, flags), flags.forget ? 'write' : 'read'),
    )

  writing('copy', 'write a self-contained copy').action((path: string, out: string, flags: Flags) =>
    inProject(path, (workbench) => workbench.saveProjectAs(target(out, flags))),
  )

  writing('share', 'write a project with the models and no trace').action((path: string, out: string, flags: Flags) =>
    inProject(path, async (workbench) => {
      const count = await workbench.shareModels(target(out, flags))
      console.log(`Wrote ${counted(count, 'model')} and no trace to ${out}.`)
    }),
  )
}
