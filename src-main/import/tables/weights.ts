/** The column of a sampled log that says how many requests each row stands for. */
import { wordsOf } from '../values/numbers'

/** Application Insights' itemCount, Honeycomb's SampleRate, Cloudflare's sampleInterval, and their kin. */
const weightName = /(^| )(item count|sampl(e|ing) ?(rate|ratio|interval|weight|probability|factor|percent(age)?))$/
/** A speech or media service logs the sample rate of its sound. */
const audioRates = new Set(['8000', '11025', '16000', '22050', '24000', '32000', '44100', '48000', '96000'])

/** A shop's log has an item count too, so that one needs the other columns of Application Insights beside it. */
export function guessWeight(names: string[], sample: string[][]): number | undefined {
  const words = names.map(wordsOf)
  const isInsights = words.some((name) => /(^| )(result code|performance bucket|item type|i key)$/.test(name))
  const column = words.findIndex((name, index) => {
    if (!weightName.test(name) || (name.endsWith('item count') && !isInsights)) return false
    const values = sample.map((row) => row[index] ?? '').filter(Boolean)
    return values.length > 0 && values.every((text) => Number(text.replace(',', '.')) > 0 && !audioRates.has(text))
  })
  return column < 0 ? undefined : column
}

/** Turns the column's values into weights. Under 1, a value is the share of requests kept; otherwise one in so many. */
export function weightReader(names: string[], column: number): (value: number) => number {
  const name = wordsOf(names[column])
  // The envelope that Application Insights' SDKs send has the percentage kept.
  const isPercent = /percent/.test(name) || (/sample rate$/.test(name) && names.includes('iKey'))
  return (value) => (!(value > 0) ? NaN : isPercent ? Math.max(1, 100 / value) : value < 1 ? 1 / value : value)
}
