/** Seeded damage to a sample of every format and container. CAUDAL_FUZZ_ROUNDS sets how many tries each sample gets. */
import { expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { formatIds } from '@shared/import-settings'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { present } from '@shared/studies/present'
import { importContent } from '../support/traces'
import { packedLogs } from './packed'
import { iso } from './written-logs'

const tokens = [
  '"',
  ',',
  '\n',
  '\r',
  '\0',
  '-',
  '[',
  '] "',
  '{',
  '\\',
  '9'.repeat(25),
  '1e999',
  '-1',
  '.',
  ' ',
  '\t',
  '#Fields: time\n',
  'null',
]

function mutated(original, random) {
  let bytes = Buffer.from(original)
  for (let edits = 1 + random.below(8); edits > 0; edits--) {
    const [at, length] = [random.below(bytes.length), 1 + random.below(40)]
    const token = tokens[random.below(tokens.length)]
    const put = [
      () => Buffer.of(random.below(256)),
      () => Buffer.from(token),
      () => Buffer.from(token.repeat(random.below(300))),
      () => (random.below(20) === 0 ? Buffer.from(token.repeat(5000)) : Buffer.alloc(0)),
      () => bytes.subarray(random.below(bytes.length)).subarray(0, 200),
    ][random.below(5)]()
    bytes = Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + (random.below(2) ? length : put.length))])
  }
  return random.below(5) === 0 ? bytes.subarray(0, random.below(bytes.length)) : bytes
}

const lines = (line) => Array.from({ length: 60 }, (_, k) => line(k)).join('\n')
/** Whatever a file named *-logs.ts exports that has a `content`, alone or in a list. */
const samples = Object.values(import.meta.glob('./**/*-logs.ts', { eager: true }))
  .flatMap((exports) => Object.values(exports as object).flat())
  .filter((sample) => sample?.content)
  .map((sample) => ({ ...sample, content: Array.isArray(sample.content) ? sample.content.join('\n') : sample.content }))
const seeds = [
  ...samples,
  ...packedLogs,
  { name: 'gaps', content: lines((k) => ((k * 7) % 11) / 8) },
  { name: 'timestamps', content: lines((k) => 1.7e9 + k * k) },
  { name: 'counts', content: `minute,hits\n${lines((k) => `${iso(60_000 * k)},${k % 7}`)}` },
]
const rounds = Number(process.env.CAUDAL_FUZZ_ROUNDS ?? Math.ceil(1200 / seeds.length))

function finite(key, value) {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`${key} is ${value}`)
  return value
}

it('has a sample of every format', () => {
  const sampled = new Set([...samples.map(({ format }) => format), 'numbers'])
  expect(formatIds.filter((id) => !sampled.has(id))).toEqual([])
})

it.each(seeds)('a mangled $name is read or refused, and nothing else', async ({ name, content, settings }) => {
  for (let round = 0; round < rounds; round++) {
    const bytes = mutated(content, new Random(round, name.length))
    const trace = await importContent(bytes, settings).catch((error) => {
      if (!(error instanceof Refusal)) throw new Error(`round ${round}`, { cause: error })
    })
    if (!trace) continue
    JSON.stringify(trace.summary, finite)
    expect(
      trace.columns.times.every((time, k, times) => time >= (times[k - 1] ?? 0) && time < Infinity),
      `round ${round}`,
    ).toBe(true)
    expect(JSON.stringify(present({ kind: 'trace', result: trace.summary }), finite)).not.toMatch(/NaN|undefined/)
  }
})

it('reads long runs of one token without backtracking for ever', async () => {
  for (const token of [...tokens.filter((each) => !/[\r\n]/.test(each)), '1', '1,', '1:', 'a ', '" ', '] ', '[']) {
    for (const { content, settings } of seeds.filter(({ name }) =>
      /^(nginx with \$|HAP|Istio|CSV|gaps|IIS|a pasted)/.test(name),
    )) {
      const lines = content.split('\n')
      const long = lines.with(3, lines[3].slice(0, -3) + token.repeat(20_000 / token.length) + 'x')
      expect((await importContent(long, settings)).summary.records).toBeGreaterThan(35)
    }
  }
})

it.each(seeds.filter(({ content }) => typeof content === 'string'))(
  'a huge line in $name is read, skipped or refused',
  async ({ name, content, settings }) => {
    const random = new Random(1, name.length)
    const [at, token] = [random.below(content.length), tokens[random.below(tokens.length)].replace(/[\r\n]/g, 'x')]
    const huge = content.slice(0, at) + token.repeat(limits.lineBytes / 10 / token.length) + content.slice(at)
    const outcome = await importContent(huge, settings).catch((error) => error)
    expect(outcome instanceof Refusal || outcome.summary?.records > 0, outcome.stack).toBe(true)
  },
)
