import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { caudal } from '../../support/cli'
import { shopLog } from '../../support/compared-logs'
import { scratchFolder } from '../../support/environment'

const folder = scratchFolder(afterAll)
const [before, after, project] = ['before.csv', 'after.csv', 'p.caudal'].map((name) => join(folder, name))

beforeAll(() => {
  const light = { requests: 400, rate: 5 }
  writeFileSync(before, shopLog(light).join('\n'))
  writeFileSync(after, shopLog({ ...light, seed: 2, work: [0.02, 0.1, 0.13] }).join('\n'))
})

it('fails a gate with code 3 after the whole answer, and saves no name', async () => {
  const gates = ['--fail-if', 'endpoint-work>+20%', '--fail-if', 'errors>+1pp']
  const { code, stdout, stderr } = await caudal(['diff', before, after, ...gates, '--project', project])
  expect([code, stderr]).toEqual([3, expect.stringMatching(/^Failed: The work of \/search changed by [^\n]*\n$/)])
  expect(stdout.replace(/\s+/g, ' ')).toContain('work: the work of /search rose')
  expect(readFileSync(project, 'latin1')).not.toContain('/search')
})

it('says that saved traces without names cannot be matched', async () => {
  const { code, stdout } = await caudal(['diff', project, '--json'])
  const change = { rate: expect.any(Number), p99: expect.any(Number), meanWork: expect.any(Number), mix: null }
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { matching: 'unnamed', endpoints: [], change }])
})

it('compares the halves of one log, with names in JSON when asked', async () => {
  const { code, stdout } = await caudal(['diff', before, '--split', 'half', '--endpoint-names', '--json'])
  const answer = JSON.parse(stdout)
  expect([code, answer.cause, answer.endpoints[0].name]).toEqual([0, 'none', '/items/{id}'])
  expect(answer.before.requests + answer.after.requests).toBe(400)
})

it.each([
  [[], /One log needs two windows/],
  [['--before', '0..30s', '--after', '5h..6h'], /^After: /],
])('refuses %j with code 1', async (args, message) => {
  const { code, stderr } = await caudal(['diff', before, ...args])
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)])
})
