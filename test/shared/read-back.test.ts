/** Whatever Caudal prints can be typed back, and is then the same value to the digits shown. */
import { expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { scalesOf } from '@shared/charts/scale'
import { readMoment, readWindow } from '@shared/parse/moment'
import { readQuantity, readShare, writeQuantity } from '@shared/parse/quantity'
import { formatNumber, formatValue } from '@shared/units'
import { describeMoment, describeWindow } from '@shared/windows'

/** Spread evenly over the powers of ten. Every third is a hair from a round number, where units and digits change. */
function values(seed, low, high, count = 1500) {
  const random = new Random(seed)
  return Array.from({ length: count }, (_, k) => {
    const value = 10 ** (low + (high - low) * random.uniform())
    return k % 3 > 0 ? value : Number(value.toPrecision(1)) * (1 + (random.uniform() - 0.5) * 1e-3)
  })
}

/** As the PDF sets it. */
const onPaper = (text) => text.replace('/s', ' a second').replace(/(?<=\d) /g, '\u00a0')
const isWithin = (read, value, digits) => Math.abs(read - value) <= 0.5000001 * 10 ** (1 - digits) * Math.abs(value)

it.each([
  ['seconds', 'time', -12, 12],
  ['rate', 'rate', -9, 13],
  ['percent', 'share', -9, 3],
  ['probability', 'share', -30, 0],
  ['bytes', 'size', 0, 16],
  ['number', 'number', -9, 13],
  ['number', 'multiple', -6, 6],
])('reads printed %s back as a %s', (unit, kind, low, high) => {
  const misread = []
  for (const value of values(1, low, high))
    for (const digits of [3, 4, 7]) {
      const shown = unit === 'percent' && digits === 3 && value < 0.1 ? 2 : digits
      const printed = formatValue(value, unit, digits) + (kind === 'multiple' ? ' times' : '')
      for (const text of [printed, onPaper(printed)]) {
        const reading = readQuantity(kind, text)
        if (!isWithin(reading.value, value, shown)) misread.push({ value, text, reading })
      }
    }
  expect(misread.slice(0, 5)).toEqual([])
})

it('reads printed counts, signed percentages and multiples back', () => {
  for (const value of values(2, 0, 12)) {
    expect(readQuantity('count', formatValue(value, 'count')).value).toBe(Math.round(value))
    expect(isWithin(readQuantity('multiple', `${formatNumber(value, 2)}×`).value, value, 2)).toBe(true)
  }
  for (const share of values(3, -4, -0.5).flatMap((value) => [value, -value]))
    expect(Math.abs(readShare(formatValue(share, 'signed-percent'), 'field').value - share)).toBeLessThan(0.00051)
})

it.each(['time', 'rate', 'share', 'multiple', 'size', 'number'])('reads back the %s that a field shows', (kind) => {
  const read = (text) => (kind === 'share' ? readShare(text, 'field') : readQuantity(kind, text))
  expect(values(4, -12, 12).filter((value) => !isWithin(read(writeQuantity(kind, value)).value, value, 9))).toEqual([])
})

it('reads the labels of a time axis back', () => {
  for (const end of values(5, -3, 8, 200)) {
    const chart = {
      x: { label: 'Time', unit: 'seconds' },
      y: { label: 'Rate', unit: 'rate' },
      series: [
        {
          name: 'Rate',
          points: [
            [0, 1],
            [end, 2],
          ],
        },
      ],
    }
    const { ticks, label } = scalesOf(chart, 900).x
    expect(ticks.length).toBeGreaterThan(1)
    expect(ticks.filter((tick) => !isWithin(readQuantity('time', label(tick)).value, tick, 3))).toEqual([])
  }
})

it('reads printed moments and windows back, to the second', () => {
  const random = new Random(6)
  for (const span of values(7, 2, 7)) {
    const trace = { start: new Date(1e12 + 1e12 * random.uniform()).toISOString(), span, activity: null }
    const start = 0.4 * span * random.uniform()
    const end = span * (0.5 + 0.5 * random.uniform())
    expect(Math.abs(readMoment(describeMoment(trace, start), trace).value - start)).toBeLessThan(1.001)
    const [from, to] = describeWindow(trace, { start, end }).split(/ to |, /)
    const { value } = readWindow({ from, to }, trace)
    expect(Math.max(Math.abs(value.start - start), Math.abs(value.end - end))).toBeLessThan(1.001)
  }
})
