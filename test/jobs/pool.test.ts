/** The pool's own rules, on ports that answer only when told. Real processes are in test/faults. */
import { expect, it, onTestFinished, vi } from 'vitest'
import { Pool } from '@main/jobs/pool'

function poolOf(size) {
  const engines = []
  const pool = new Pool((listener) => {
    const engine = { inputs: [], killed: false, answer: (output, status) => listener.message({ output, ...status }) }
    engines.push(engine)
    return { send: ({ input }) => engine.inputs.push(structuredClone(input)), kill: () => (engine.killed = true) }
  }, size)
  onTestFinished(() => pool.close())
  const run = (input, signal = new AbortController().signal) => pool.run('task', input, signal).catch(String)
  return { engines, run, pool }
}

it("keeps one job within the pool's size, but lets another start at once", () => {
  const { engines, run } = poolOf(2)
  const { signal } = new AbortController()
  for (const input of ['a', 'b', 'c']) run(input, signal)
  run('preview')
  expect(engines.map(({ inputs }) => inputs)).toEqual([['a'], ['b'], ['preview']])
  engines[2].answer(0)
  engines[0].answer(0)
  expect(engines[0].inputs).toEqual(['a', 'c'])
})

it('fails only the task whose input cannot be sent', async () => {
  const { engines, run } = poolOf(1)
  const { signal } = new AbortController()
  const [first, unsendable, last] = [1, Symbol(), 3].map((input) => run(input, signal))
  engines[0].answer('one')
  engines[1].answer('three')
  expect(await Promise.all([first, unsendable, last])).toEqual(['one', expect.stringMatching(/cloned/), 'three'])
})

it('ends a process that has been idle for long, and never one at work', () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const { engines, run } = poolOf(1)
  run(1)
  engines[0].answer(1)
  run(2)
  vi.advanceTimersByTime(3_600_000)
  expect(engines).toMatchObject([{ inputs: [1, 2], killed: false }])
  engines[0].answer(2)
  vi.advanceTimersByTime(3_600_000)
  expect(engines[0].killed).toBe(true)
})

const traceRef = { refersTo: 'trace', key: 'a', name: 'web.log' }

it('gives a task to the engine that caches its trace, and other tasks to the others', () => {
  const { engines, run } = poolOf(3)
  for (const input of [1, 2, 3]) run(input)
  engines.forEach((engine, k) => engine.answer(0, { cached: k === 1 ? ['a'] : [] }))
  for (const input of [4, 5]) run(input)
  engines[0].answer(0)
  run({ trace: traceRef })
  expect(engines.map(({ inputs }) => inputs.at(-1))).toEqual([4, { trace: traceRef }, 5])
})

it('ends a large process only once it caches no trace, and keeps one idle holder of each trace', () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const { engines, run, pool } = poolOf(3)
  const killed = () => engines.map((engine) => engine.killed)
  for (const input of [1, 2, 3]) run(input)
  engines.forEach((engine, k) => engine.answer(0, { bloated: true, cached: k > 0 ? ['a'] : [] }))
  expect(killed()).toEqual([true, false, false])
  vi.advanceTimersByTime(3_600_000)
  expect(killed()).toEqual([true, true, false])
  pool.forget('a')
  expect(killed()).toEqual([true, true, true])
})
