/** What leaves a project is picked by a list of fields, so one that is added to a saved item stays behind. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { shareableItem } from '@main/export/shareable'
import { exporters } from '@main/export/write-export'
import { Project } from '@main/store/project'
import { present } from '@shared/studies/present'
import { scratchFolder } from '../support/environment'
import { exported } from '../support/model-files'
import { insideOf } from '../support/pdf'
import { testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)
const at = (name) => join(folder, name)
const workbench = testWorkbench(afterAll, 1)

/** A copy with a marked field in every object, at every depth. */
function planted(value) {
  if (Array.isArray(value)) return value.map(planted)
  if (value === null || typeof value !== 'object') return value
  return { ...Object.fromEntries(Object.entries(value).map(([key, each]) => [key, planted(each)])), zqxkey: 'zqxtext' }
}

let server, model
beforeAll(async () => {
  await writeSample({ path: at('shop.log'), requests: 3000 })
  const { id: traceId } = await workbench.run({ kind: 'trace', settings: { files: [at('shop.log')] } })
  const workload = { traceId, server: { nodes: 1 } }
  server = await workbench.run({ kind: 'server', settings: { workload } })
  model = await workbench.run({ kind: 'model', settings: { workload, spec: 'MMPP(2)', options: { starts: 1 } } })
  const slowPeriods = [{ start: 987_654_321, end: 987_654_322, factor: 2 }]
  for (const learned of [server.result.learned, model.result.workload.server]) learned.slowPeriods = slowPeriods
})

const leaksIn = (text) => text.match(/.{0,40}(zqx|98765432|\/products).{0,20}/g) ?? []

describe('fields planted at every depth', () => {
  it('stay out of a shared item, which is otherwise the same', () => {
    for (const item of [server, model]) {
      expect(JSON.stringify(planted(item)).split('zqxkey').length).toBeGreaterThan(50)
      expect(shareableItem(planted(item))).toEqual(shareableItem(item))
      expect(leaksIn(JSON.stringify(shareableItem(planted(item))))).toEqual([])
    }
  })

  it.each(Object.keys(exporters))('stay out of the %s export', (format) => {
    expect(leaksIn(JSON.stringify(exported(format, planted(model), { requests: 50, duration: 5 })))).toEqual([])
  })

  it("stay out of a project's shared models and its report", async () => {
    const items = [server, model].map((item) => ({ ...planted(item), inputs: [] }))
    await Project.write(at('planted.caudal'), items)
    expect(readFileSync(at('planted.caudal'), 'latin1')).toContain('zqxkey')
    await workbench.openProject(at('planted.caudal'), false)
    expect(await workbench.shareModels(at('shared.caudal'))).toBe(2)
    expect(leaksIn(readFileSync(at('shared.caudal'), 'latin1'))).toEqual([])
    await workbench.run({ kind: 'report', settings: { path: at('report.pdf') } })
    const attached = insideOf(at('report.pdf')).match(/\{\n {2}"format": "caudal-model".*?\n\}/s)![0]
    expect([JSON.parse(attached).servers, leaksIn(attached)]).toEqual([4, []])
  })
})

it("shares a server without the log's name, window or curves, and with the same answer", () => {
  const shared = shareableItem({ ...server, name: 'Shop' })
  expect(shared.result).toMatchObject({
    server: server.result.server,
    log: null,
    learned: { evidence: [], slowPeriods: [] },
  })
  expect(JSON.stringify(shared)).not.toMatch(/shop\.log|traceId/)
  expect(present(shared).findings).toEqual(present(server).findings)
})
