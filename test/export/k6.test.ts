/** The real k6 runs an exported script for six seconds, against a server of this test's own on loopback. */
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { promisify } from 'node:util'
import { expect, it, onTestFinished } from 'vitest'
import { sum } from '@main/engine/linalg/vector'
import { fileIn, needs, onPath, scratchFolder } from '../support/environment'
import { awkwardName, exported, modelItem } from '../support/model-files'

const k6 = process.env.CAUDAL_K6 ?? onPath('k6')

/** Silent, or at 60 requests a second, each for a mean of half a second. */
const [peak, switching, duration] = [60, 2, 6]
const onOff = {
  kind: 'map',
  D0: [
    [-switching, switching],
    [switching, -switching - peak],
  ],
  D1: [
    [0, 0],
    [0, peak],
  ],
}

it("k6 sends the model's traffic: every request, and each burst in its place", async ({ skip }) => {
  needs(skip, 'k6', k6 && existsSync(k6))
  const folder = scratchFolder(onTestFinished)
  const model = await modelItem(folder, { name: awkwardName, arrival: onOff })
  const { text } = exported('k6', model, { duration, step: 0.25, seed: 2 })
  const arrivals: number[] = []
  const server = createServer((_, response) => {
    arrivals.push(performance.now())
    response.end()
  })
  onTestFinished(() => void server.close().closeAllConnections())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}/`
  // An empty address keeps k6 from opening the port of its own API.
  const flags = ['--no-usage-report', '--address', '', '--quiet', '-e', `URL=${url}`]
  const options = { cwd: folder, timeout: 120_000, env: { HOME: folder } }
  await promisify(execFile)(k6, ['run', ...flags, fileIn(folder, 'load.js', text)], options)

  const slots = [...text.matchAll(/^ {2}\[(\d+), (\d+)\],$/gm)].flatMap(([, milliseconds, count]) =>
    Array(milliseconds / 250).fill(Number(count)),
  )
  const due = slots.flatMap((count, slot) => Array.from({ length: count }, (_, k) => 250 * (slot + (k + 1) / count)))
  // A request that is due as the test ends may or may not be sent.
  expect([due.length, due.length - 1]).toContain(arrivals.length)
  const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]
  const lags = arrivals.map((time, k) => time - due[k])
  const start = median(lags)
  expect(median(lags.map((lag) => Math.abs(lag - start)))).toBeLessThan(125)

  // The count of an on-off source over t seconds has the mean pt/2, and a variance under pt/2 + p²t/(4s).
  const mean = (peak * duration) / 2
  const deviation = Math.sqrt(mean + (peak ** 2 * duration) / (4 * switching))
  expect(Math.abs(arrivals.length - mean)).toBeLessThan(2 * deviation)
  // Over 250 ms the variance of its counts is 6.5 times their mean. It would be 1 for Poisson traffic, and 0 for even.
  const counts = slots.map((_, slot) => arrivals.filter((time) => Math.ceil((time - start) / 250) === slot + 1).length)
  const each = sum(counts) / counts.length
  expect(sum(counts.map((count) => (count - each) ** 2)) / counts.length / each).toBeGreaterThan(3)
})
