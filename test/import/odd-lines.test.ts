/** Lines that are not ordinary requests, and clocks that mislead. */
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { importAll, importContent, sourceOf } from '../support/traces'
import { first, lineOf, linesFrom, totalsOf } from './packed'
import { iso } from './written-logs'

const importParts = (parts, settings = {}) =>
  importAll(
    parts.map((part, k) => sourceOf(part, `part${k}`)),
    settings,
  )

describe('lines that are given twice', () => {
  it.each([
    ['a log beside its own .gz', [linesFrom(0, 100), gzipSync(linesFrom(0, 100))], 100],
    ['copies that overlap in one file', [linesFrom(0, 70) + linesFrom(30, 100)], 40],
    ['the later copy first', [linesFrom(30, 100), linesFrom(0, 70)], 40],
    ['a part of another', [linesFrom(20, 50), linesFrom(0, 100)], 30],
    ['three copies', [linesFrom(0, 100).repeat(3)], 200],
  ])('count once, with a warning: %s', async (_, parts, duplicates) => {
    const [{ summary, columns }, once] = [await importParts(parts), await importContent(linesFrom(0, 100))]
    expect(summary).toMatchObject({ ...totalsOf(100), duplicates, warnings: [expect.stringMatching(/given twice/)] })
    expect(summary.totalDuration).toBeCloseTo(5.05, 9)
    expect(columns).toEqual(once.columns)
  })

  it('are kept on request, and between nodes', async () => {
    for (const settings of [{ keepDuplicates: true }, { nodes: true }])
      expect((await importParts([first, first], settings)).summary.records).toBe(120)
  })

  const healthChecks = (count) =>
    Array.from({ length: count }, (_, k) => `${iso(1e12 + 5000 * k)},/health,2,1\n`).join('')
  const header = 'time,path,bytes,duration_ms\n'

  it.each([
    ['a client that asks again in the same second', [first.replace(/.*\n/g, '$&$&$&')], 180],
    ['a burst of equal lines', [first + lineOf(60).repeat(500)], 560],
    [
      'a page loaded twice in a second',
      [
        first +
          linesFrom(60, 80)
            .replace(/10:01:\d\d/g, '10:01:00')
            .repeat(2),
      ],
      100,
    ],
    ["two servers' health checks", [header + healthChecks(50), header + healthChecks(60)], 110],
  ])('are not confused with %s', async (_, parts, records) =>
    expect((await importParts(parts)).summary).toMatchObject({ records, duplicates: 0 }),
  )
})

describe('a WebSocket', () => {
  const socket = (k, seconds) => lineOf(k, 101).replace(/\S+\n/, `${seconds}\n`)
  const log = linesFrom(0, 30) + socket(30, '3600.250') + linesFrom(30, 60) + socket(60, '90.500')

  it('is counted apart, and is in no column', async () => {
    const { summary, columns } = await importContent(log)
    expect(summary.connections).toEqual({ records: 2, totalDuration: 3690.75, maxDuration: 3600.25 })
    expect(summary.warnings.join()).toContain('2 long-lived connections')
    expect(columns).toEqual((await importContent(first)).columns)
  })

  it('is a request if a filter asks for it', async () =>
    expect((await importContent(log, { only: [{ status: '101' }] })).summary.totalDuration).toBe(3690.75))
})

describe('a clock', () => {
  const timesOf = (seconds, write = (time) => time) => ['time', ...seconds.map((s) => write(iso(1.7e12 + 1000 * s)))]
  const inZone = (zone) => timesOf([0, 1, 5], (time) => `${time.slice(0, 19).replace('T', ' ')}${zone}`)

  it.each([
    ['BST', /Europe\/London or Asia\/Dhaka/],
    ['ist', /Asia\/Kolkata, Europe\/Dublin or Asia\/Jerusalem/],
    ['CST', /America\/Chicago, Asia\/Shanghai/],
  ])('is not put in the zone %s, which has several meanings', async (zone, candidates) => {
    await expect(importContent(inZone(''), { zone })).rejects.toThrow(candidates)
    expect((await importContent(inZone(` ${zone}`))).summary.warnings.join()).toMatch(candidates)
  })

  it.each([40, 400])('has the tick that is written, when a client polls %i times at about 21 s', async (polls) => {
    const seconds = Array.from({ length: polls }, (_, k) => Array(k % 3 ? 1 : 2).fill(Math.round(21.3 * k))).flat()
    const { summary } = await importContent(timesOf(seconds))
    expect(summary.clock?.tick).toBe(1)
    expect(Date.parse(summary.start!) - 1.7e12).toBeLessThan(1000)
  })

  it('ticks in minutes in a short log that is written in minutes', async () => {
    const seconds = Array.from({ length: 60 }, (_, k) => 25 * k)
    expect((await importContent(timesOf(seconds, (time) => time.slice(0, 16)))).summary.clock?.tick).toBe(60)
  })

  it('makes no steady period of two requests between two holes', async () => {
    const steady = (from, count) => Array.from({ length: count }, (_, k) => from + k + ((k * 37) % 100) / 200)
    const { summary } = await importContent(timesOf([...steady(0, 60), 150.5, 150.501, ...steady(250, 60)]))
    expect(summary.activity?.periods.map(({ requests }) => requests)).toEqual([60, 60])
  })
})
