/** A Scenario that is exported keeps what it says of the queue, or the export names what it cannot hold. */
import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { shareableItem } from '@main/export/shareable'
import { writeExport } from '@main/export/write-export'
import { fullScenarioSchema } from '@shared/scenario/classes'
import { formatNames } from '@shared/studies/export/schema'
import { caudal } from '../support/cli'
import { fileIn, needs, onPath, scratchFolder } from '../support/environment'
import { expectClose } from '../support/expect'
import { bursty, jsonFile, modelItem } from '../support/model-files'

const folder = scratchFolder(afterAll)
const exponential = (rate) => ({ kind: 'exponential', rate })

const limited = { arrival: exponential(8), service: exponential(4), servers: 3, capacity: 20, feedback: 0.25 }
/** Batches of mean 1.5 arrive 1 and 3 times a second, and their requests take 0.1 s and 0.05 s. */
const marked = {
  arrival: { kind: 'mmap', D0: [[-4]], D: [[[1]], [[3]]] },
  service: { kind: 'by-class', classes: [exponential(10), exponential(20)] },
  discipline: 'priority',
  preemptive: false,
  batchSizes: [1, 1],
}
const correlated = { arrival: exponential(8), service: bursty.arrival, classes: { shares: [1, 3] } }
const surge = {
  arrival: exponential(8),
  method: 'diffusion',
  schedule: [{ from: 5, factor: 2 }],
  sources: [{ arrival: exponential(1), from: 2 }],
  at: { times: [1, 10] },
}

async function exportOf(format, scenario, options = {}) {
  const [path, draft] = [join(folder, 'Load.java'), fileIn(folder, 'draft', '')]
  const job = { format, item: await modelItem(folder, scenario), options, file: { path, draft, force: true } }
  const { warnings, notes } = await writeExport(job, () => {})
  const text = readFileSync(draft, 'utf8')
  rmSync(draft)
  return { text, warnings, notes }
}

describe('as JSON', () => {
  it.each(Object.entries({ limited, marked, correlated, surge }))(
    '%s comes back whole, twice over',
    async (_, given) => {
      const once = JSON.parse((await exportOf('json', given)).text)
      const { text, warnings } = await exportOf('json', once)
      const isPlain = !['map', 'by-class'].includes(given.service?.kind)
      // A plain distribution is written as a phase-type one.
      const expected = { ...given, service: isPlain ? once.service : given.service }
      expect(fullScenarioSchema.parse(JSON.parse(text))).toEqual(fullScenarioSchema.parse(expected))
      expect(JSON.parse(text)).toEqual(once)
      expect(warnings).toEqual([])
    },
  )

  it('is solved as the M/M/2/3 queue that it was', async () => {
    const queue = { arrival: exponential(1), service: exponential(1), servers: 2, capacity: 3 }
    const written = await caudal(['export', jsonFile(folder, queue), '--format', 'json'])
    const { stdout } = await caudal(['solve', '-', '--json'], { input: written.stdout })
    // The states 0 to 3 have the weights 1, 1, 1/2 and 1/4.
    expect(JSON.parse(stdout).lossProbability).toBeCloseTo(1 / 11, 12)
  })
})

it('as a model it has the merged classes, says so, and is shared with its Scenario', async () => {
  const item = await modelItem(folder, marked)
  expectClose([item.result.workload.rate, item.result.workload.service.mean], [4, 0.25 * 0.1 + 0.75 * 0.05], 1e-12)
  expect(item.result.warnings.join()).toMatch(/kept for export.*"discipline".*"mmap".*"by-class".*"batchSizes"/)
  expect(shareableItem(item).result.scenario).toEqual(marked)
  await expect(modelItem(folder, { ...limited, servers: 0 })).rejects.toThrow(/at "servers"/)
})

it.each(formatNames)('%s names each field that it cannot hold, and no other', async (format) => {
  const all = { ...limited, ...surge, ...marked }
  const fields = [
    'servers',
    'capacity',
    'feedback',
    'discipline',
    'mmap',
    'by-class',
    'batchSizes',
    'schedule',
    'sources',
  ]
  const held = { json: 9, scenario: 9, matlab: 7, python: 7, r: 7, jmt: 3 }[format] ?? 0
  const { warnings } = await exportOf(format, all, { requests: 10, duration: 10 })
  expect(fields.filter((field) => warnings.join().includes(`"${field}"`))).toEqual(fields.slice(held))
  const plain = await exportOf(format, { ...bursty, servers: 1, capacity: null }, { requests: 10, duration: 10 })
  expect(plain.warnings.join()).not.toMatch(/cannot hold/)
})

describe.each([
  ['python', ['python3'], (name) => `print(np.sum(${name}))`],
  ['matlab', ['octave-cli', '--norc'], (name) => `printf('%.17g ', sum(${name}(:)));`],
  ['r', ['Rscript'], (name) => `cat(format(sum(${name}), digits = 15), '')`],
])('the %s script', (format, [program, ...args], printSum) => {
  it('gives its program the rest of the Scenario, at the rate and mean that were asked for', async ({ skip }) => {
    needs(skip, program, spawnSync(program, format === 'python' ? ['-c', 'import numpy'] : ['--version']).status === 0)
    // The Scenario has 6 requests a second of 62.5 ms, so arrivals run twice as fast and service half as fast.
    const first = await exportOf(format, { ...limited, ...marked }, { rate: 12, meanService: 0.125 })
    expect(first.notes[0]).toMatch(/utilisation of 66\.7% with 3 workers|utilisation of 67% with 3 workers/)
    const second = await exportOf(format, correlated)
    const sums = { servers: 3, capacity: 20, feedback: 0.25, preemptive: 0, batch_sizes: 1 }
    Object.assign(sums, { class1_D1: 2, class2_D1: 6, class1_S: -5, class2_S: -10, service_D1: 90, class_shares: 1 })
    const script = fileIn(
      folder,
      'scenario.m',
      [first.text, second.text, ...Object.keys(sums).map(printSum), ''].join('\n'),
    )
    const output = execFileSync(program, [...args, script], { encoding: 'utf8', stdio: 'pipe' })
    expectClose(output.trim().split(/\s+/).map(Number), Object.values(sums), 1e-12, 1e-13)
  })
})

it('JMT gets the workers, the limit and the way back into the queue', async ({ skip }) => {
  needs(skip, 'xmllint', onPath('xmllint'))
  const { text, warnings } = await exportOf('jmt', limited)
  const chance = (to) =>
    `//node[@name="Server"]//*[@name="EmpiricalEntry"][*/value="${to}"]/*[@name="probability"]/value`
  const paths = ['//*[@name="maxJobs"]/value', '//*[@name="size"]/value', chance('Server'), chance('Sink')]
  const query = `concat(${paths.join(', " ", ')}, " ", count(//connection[@source="Server"][@target="Server"]))`
  expect(execFileSync('xmllint', ['--xpath', query, '-'], { input: text, encoding: 'utf8' }).trim()).toBe(
    '3 20 0.25 0.75 1',
  )
  expect(warnings).toEqual([])
})
