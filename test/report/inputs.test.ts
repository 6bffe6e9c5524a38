/** A study states the inputs that it used, and the report's assumptions agree with it. */
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { assumptionsOf } from '@main/report/assumptions'
import { scenarioSchema } from '@shared/scenario'
import { present } from '@shared/studies/present'
import { simpleQueueOf } from '@shared/studies/solve/simple-scenario'
import { caudal } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { hasPoppler, pdfPages } from '../support/pdf'
import { testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)
const log = join(folder, 'web.log')
const workbench = testWorkbench(afterAll)
let trace, server

beforeAll(async () => {
  await caudal(['sample', log, '--requests', '6000'])
  trace = await workbench.run({ kind: 'trace', settings: { files: [log] } })
  server = await workbench.run({ kind: 'server', settings: { workload: { traceId: 1 } } })
})

it("gives a plan's typed service time and workers, and not those of its workload", async () => {
  const workload = { traceId: 1, window: { start: 30, end: 90 }, service: { kind: 'exponential', mean: 0.01 } } as const
  const settings = { workload, spec: 'Poisson', meanService: 0.05, servers: 3 }
  const plan = await workbench.run({ kind: 'capacity', settings })
  const clock = (seconds) => new Date(Date.parse(trace.result.start) + 1000 * seconds).toISOString().slice(11, 19)
  const { inputs, notes } = present(plan)
  expect(inputs).toMatch(new RegExp(`web.log · \\S+ ${clock(30)} to ${clock(90)} UTC.*mean of 50 ms · 3 workers$`))
  const section = assumptionsOf([server, plan])!
  expect(JSON.stringify([section, notes])).not.toMatch(/mean 10 ms|one worker/)
  expect(section.tables[0].rows.map((row) => row[2])).toEqual([
    'A pool of 4 workers, learned',
    'Service times with a given mean of 50 ms; 3 workers',
  ])
})

it('does not call a closed load test an open model', () => {
  const closed = { users: 50, warnings: [] }
  const test = { ...server, result: { ...server.result, closed, learned: { ...server.result.learned, closed } } }
  expect(assumptionsOf([server])!.findings.join(' ')).toContain('an open model')
  const text = JSON.stringify(assumptionsOf([test]))
  expect(text).toContain('closed test of 50 users')
  expect(text).not.toContain('an open model')
})

it('prints the same line in the terminal', async () => {
  const { stdout } = await caudal(['server', log])
  expect(stdout.replace(/\s+/g, ' ')).toContain(present(server).inputs)
})

it.skipIf(!hasPoppler)("prints it in the PDF, whose first page has the server's answer", async () => {
  const path = join(folder, 'report.pdf')
  await workbench.run({ kind: 'report', settings: { path, itemIds: [trace.id, server.id] } })
  const [first, ...rest] = pdfPages(path).map((text) => text.replace(/\s+/g, ' '))
  expect(first).toMatch(/The server Requests wait for a pool of 4 workers/)
  expect(first).toContain(present(server).inputs)
  expect(rest.join(' ')).toContain(present(server).inputs)
})

it('reopens a queue in the short form only if the form holds all of it', () => {
  const simple = { arrival: { kind: 'exponential', rate: 49 }, service: { kind: 'moments', mean: 0.02, scv: 3 } }
  const formOf = (more) => simpleQueueOf(scenarioSchema.parse({ ...simple, ...more }))
  expect(formOf({ servers: 2, capacity: 12 })).toMatchObject({ rate: 49, meanService: 0.02, serviceScv: 3, room: 10 })
  expect(formOf({ feedback: 0.2 })).toBeNull()
  expect(formOf({ at: { times: [1] } })).toBeNull()
})
