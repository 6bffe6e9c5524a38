/** Each process may use 20 s of CPU time and 400 MB of heap: far less than any of these would need if it were tried. */
import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { limits } from '@shared/limits'
import { launcher } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { onLinux } from './processes'

function refusalOf(...args) {
  const { status, stdout, stderr } = spawnSync(
    'sh',
    ['-c', 'ulimit -t 20 && exec "$@"', 'sh', process.execPath, launcher, ...args, '--json'],
    { encoding: 'utf8', env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=400' } },
  )
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' })
  expect(stderr).toMatch(/^[^\n]{20,400}\.\n$/)
  expect(stderr).not.toMatch(/internal fault|stopped unexpectedly|more memory than/)
  return stderr
}

const rows = (order, entry) =>
  Array.from({ length: order }, (_, i) => Array.from({ length: order }, (_, j) => entry(i, j)))
const erlang = (order, mean) => ({
  kind: 'ph',
  alpha: rows(order, (_, j) => Number(j === 0))[0],
  S: rows(order, (i, j) => (i === j ? -order : j === i + 1 ? order : 0) / mean),
})
const mm1 = { arrival: { kind: 'exponential', rate: 1 }, service: { kind: 'exponential', rate: 2 } }
const bursts = { kind: 'n-burst', alpha: 1.4, theta: 0.5, meanOn: 1, meanOff: 1000, peakRate: 1 }

describe.skipIf(!onLinux)('past a stated limit', () => {
  const folder = scratchFolder(afterAll)
  const log = join(folder, 'web.log')
  beforeAll(() => writePlainSample({ path: log, requests: 2000 }))

  it.each([
    [`MAP(${limits.fittedOrder + 1})`, limits.fittedOrder],
    ['PH(1000000)', limits.fittedOrder],
    [`MMPP(${limits.controlStates + 1},Exp)`, limits.controlStates],
    ['MAP(10,Cox100,Hr4)', limits.controlPhases],
  ])('the model %s is refused, with the limit', (spec, limit) => {
    expect(refusalOf('fit', log, '--model', spec)).toMatch(new RegExp(`\\b${limit}\\b`))
  })

  it.each([
    ['a matrix', () => ({ ...mm1, service: erlang(limits.matrixOrder + 1, 0.5) }), /1,?000/],
    ['a state space', () => ({ arrival: erlang(300, 1), service: erlang(300, 0.5) }), /phases|states/],
    ['a pool of servers', () => ({ ...mm1, service: erlang(20, 0.5), servers: 500 }), /phases|states/],
    ['a burst source', () => ({ ...mm1, arrival: { ...bursts, sources: 30, phases: 30 } }), /phases|states|sources/],
    ['a list of points', () => ({ ...mm1, at: { waits: Array(limits.points + 1).fill(1) } }), /2,?000/],
    ['a file', () => ({ ...mm1, note: ' '.repeat(limits.jsonBytes) }), /MB|MiB/],
    ['nesting', () => `{"arrival":${'['.repeat(500_000)}${']'.repeat(500_000)}}`, /not valid|nested/],
  ])('%s in a scenario is refused', (_, make, cause) => {
    const [path, scenario] = [join(folder, 'scenario.json'), make()]
    writeFileSync(path, typeof scenario === 'string' ? scenario : JSON.stringify(scenario))
    expect(refusalOf('solve', path)).toMatch(cause)
  })
})
