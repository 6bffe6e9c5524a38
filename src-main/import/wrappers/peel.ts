/** Takes wrappers off a file's lines, one layer after another. */
import { limits } from '@shared/limits'
import { shareOf } from '../format'
import { exportWrappers } from './exports'
import { prefixWrappers } from './prefixes'
import type { Unwrapped, Wrapper } from './wrapper'

const wrappers = [...exportWrappers, ...prefixWrappers]
const maxLayers = 3
/** A wrapper must be round this share of the first lines. */
const minShare = 0.6
const judgedLines = 100

/** A program's own line, with the time and the source that the innermost wrapper which had them gave. */
export type InnerLine = Pick<Unwrapped, 'text' | 'time' | 'source' | 'program'>

/** Is given a file's lines, and passes on the inner ones. `end` passes on a last line that was left unfinished. */
export interface Peeler {
  take(line: InnerLine): void
  end(): void
}

/** A wrapper, and the first lines that it is round. */
export interface Layer {
  wrapper: Wrapper
  head: string[]
}

/** A line without the wrapper is passed on as it is. */
function layerPeeler({ wrapper, head }: Layer, next: Peeler): Peeler {
  const unwrap = wrapper.open(head)
  const unfinished = new Map<string, InnerLine>()
  function pass({ text, ...rest }: InnerLine): void {
    for (const line of text.split(/\r?\n/)) {
      // eslint-disable-next-line no-control-regex
      if (line.trim() !== '') next.take({ text: line.replace(/\x1b\[[\d;]{0,20}m/g, ''), ...rest })
    }
  }
  return {
    take(outer) {
      const found = unwrap?.(outer.text)
      if (!found) return next.take(outer)
      const line = {
        text: found.text,
        time: found.time ?? outer.time,
        source: found.source || outer.source,
        program: found.program ?? outer.program,
      }
      if (found.isPartial || unfinished.size > 0) {
        const key = `${line.source} ${found.stream}`
        line.text = (unfinished.get(key)?.text ?? '') + line.text
        unfinished.delete(key)
        if (found.isPartial && line.text.length < limits.lineBytes && unfinished.size < 100)
          return void unfinished.set(key, line)
      }
      for (let k = found.repeats ?? 1; k > 0; k--) pass(line)
    },
    end() {
      unfinished.forEach(pass)
      next.end()
    },
  }
}

export const peeler = (layers: Layer[], take: (line: InnerLine) => void): Peeler =>
  layers.reduceRight<Peeler>((next, layer) => layerPeeler(layer, next), { take, end: () => undefined })

/** At most this many inner lines are kept of a file's first lines, which may each stand for many. */
const maxInnerLines = 5000

export function peeled(layers: Layer[], lines: string[]): InnerLine[] {
  const inner: InnerLine[] = []
  const peel = peeler(layers, (line) => inner.length < maxInnerLines && inner.push(line))
  for (const text of lines) if (inner.length < maxInnerLines) peel.take({ text })
  peel.end()
  return inner
}

/** Every way of peeling the lines, each after the ways that it adds a layer to. */
export function peelings(head: string[], outer: Layer[] = []): Layer[][] {
  if (outer.length >= maxLayers) return []
  const fitting = wrappers.filter((wrapper) => {
    const unwrap = wrapper.open(head)
    return unwrap && shareOf(head.slice(0, judgedLines), unwrap) >= minShare
  })
  const sure = fitting.find(({ minScore }) => minScore === 0)
  return (sure ? [sure] : fitting).flatMap((wrapper) => {
    const layer = { wrapper, head }
    const inner = peeled([layer], head.slice(0, 2 * judgedLines)).map(({ text }) => text)
    return [[...outer, layer], ...peelings(inner, [...outer, layer])]
  })
}
