/**
 * The result of `vllm bench serve --save-result --save-detailed` (vllm/benchmarks/serve.py): an array for each field,
 * in seconds. A request's latency is its time to the first token and the times between its tokens. The document arrives
 * here with each element on a line, as {"ttfts[]":0.2}, and after them the rest of the result.
 */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { sum } from '../../engine/linalg/vector'
import type { TextFormat } from '../format'
import { objectIn } from '../tables/json-objects'
import { addRequest, after, layoutOf, outcome, outcomeNote, sureScore } from './requests'

const numberOf = (value: unknown): number =>
  typeof value === 'number' ? value : typeof value === 'string' ? parseFloat(value) : NaN
/** An array of times counts as their sum, and an error's message as 1. */
const asNumber = (name: string, value: unknown): number =>
  name === 'errors[]' ? Number(Boolean(value)) : Array.isArray(value) ? sum(value.map(numberOf)) : numberOf(value)

export const vllm: TextFormat = {
  id: 'vllm',
  score: (head) =>
    head.some(
      (line) =>
        /^\{"(input_lens|start_times|ttfts)\[\]":/.test(line) ||
        (line.includes('"num_prompts"') && line.includes('"total_output_tokens"')),
    )
      ? sureScore
      : 0,
  open(_, reading) {
    const columns = new Map<string, number[]>()
    reading.assume('A request arrives when the benchmark sends it, and its duration runs to its last token.')
    reading.assume(outcomeNote('request'))

    function settle(): void {
      const starts = columns.get('start_times[]')
      if (!starts)
        throw new Refusal(
          `"${reading.name}" does not say when each request was sent; run a recent vllm bench serve with "--save-detailed".`,
        )
      starts.forEach((start, k) => {
        const field = (name: string): number => columns.get(`${name}[]`)?.[k] ?? NaN
        if (!(start > 0 && start < 1e10) && !(start === 0 && !field('errors')))
          return reading.skip('a request has no start time')
        const duration = field('latencies') || field('e2els') || field('ttfts') + field('itls') || NaN
        reading.row.measures.set([field('input_lens'), field('output_lens')])
        const status = field('errors') > 0 ? outcome.failed : outcome.succeeded
        addRequest(reading, { time: after({ seconds: 0, fraction: 0 }, start), duration, status })
      })
      columns.clear()
    }

    return {
      layout: { ...layoutOf('offsets', 'start', ['duration', 'status']), measures: ['input_tokens', 'output_tokens'] },
      read(line) {
        const [name, value] = Object.entries(objectIn(line) ?? {}).at(0) ?? []
        if (!name) return reading.skip('it is not a JSON object')
        if (!name.endsWith('[]')) return settle()
        const column = columns.get(name) ?? []
        if (column.length < limits.requests && columns.size < 20)
          columns.set(name, column).get(name)?.push(asNumber(name, value))
      },
      end: () => (columns.size > 0 ? settle() : undefined),
    }
  },
}
