/** A learned server leaves in the exports and comes back, from a project that has no traffic model. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { scratchFolder } from '../support/environment'
import { expectClose } from '../support/expect'
import { exported, jsonFile, modelItem } from '../support/model-files'
import { testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)
const workbench = testWorkbench(afterAll, 1)
const path = join(folder, 'server.json')

let answer, warnings, file
beforeAll(async () => {
  const log = join(folder, 'shop.log')
  await writeSample({ path: log, requests: 3000 })
  answer = (await workbench.run({ kind: 'server', settings: {}, source: { files: [log] } })).result
  await workbench.shareModels(join(folder, 'shared.caudal'))
  await workbench.openProject(join(folder, 'shared.caudal'), false)
  warnings = (await workbench.run({ kind: 'export', settings: { format: 'json', path } })).result.warnings
  file = JSON.parse(readFileSync(path, 'utf8'))
})

it('says that its arrivals are assumed, and reads back whole', async () => {
  expect(warnings[0]).toContain('Poisson at the measured rate')
  const { result } = await workbench.run({ kind: 'modelImport', settings: { path } })
  expect(result.workload.server).toEqual({ ...answer.learned, evidence: [], slowPeriods: [] })
})

it('is a Scenario with the learned workers and utilisation', async () => {
  const { result } = await workbench.run({ kind: 'queue', settings: { scenario: file }, save: false })
  expect(file.servers).toBe(4)
  expectClose([result.utilization], [answer.server.utilization], 0.01)
})

it('gives scripts its numbers, and JMT the workers of all nodes with a label', async () => {
  const learned = file.workload.server
  const server = { ...learned.server, nodes: 3, balancer: 'round-robin' }
  const workload = { ...file.workload, server: { ...learned, server, best: { ...learned.best, server } } }
  const model = await modelItem(folder, { ...file, servers: 12, workload })
  for (const format of ['matlab', 'python', 'r'])
    expect(exported(format, model).text).toMatch(/server_kind \S+ "pool";?\nserver_size \S+ 4;?\nserver_nodes \S+ 3/)
  const { text, notes } = exported('jmt', model)
  expect(text).toMatch(/name="maxJobs">\s*<value>12</)
  expect(notes.join(' ')).toContain('Approximate: the 3 nodes are pooled')
  const edited = exported('jmt', await modelItem(folder, { ...file, servers: 6 }))
  expect(edited.text).toMatch(/name="maxJobs">\s*<value>6</)
  expect(edited.warnings).toEqual([expect.stringContaining('"servers" is 6 and its learned server has 4')])
})

it('is refused when an edit leaves its parts disagreeing', async () => {
  const server = { ...file.workload.server, server: { ...file.workload.server.server, nodes: 2 } }
  const edited = jsonFile(folder, { ...file, workload: { ...file.workload, server } }, 'edited.json')
  await expect(workbench.run({ kind: 'modelImport', settings: { path: edited } })).rejects.toThrow(/parts disagree/)
})
