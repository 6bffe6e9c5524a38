import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { launcher } from '../support/cli'
import { testWorkbench } from '../support/workbench'
import { figure, megabytes } from './harness'
import { treeBytes } from './memory'
import { millionGaps } from './traces'
import { writePlainSample } from '../support/plain-sample'

/** The whole log is analysed, so that no shorter window makes the work less. */
async function analyze(file) {
  const began = performance.now()
  const child = spawn(process.execPath, [launcher, 'analyze', file, '--window', 'all', '--json'], {
    stdio: ['ignore', 'ignore', 'inherit'],
  })
  let peak = 0
  const watch = setInterval(() => (peak = Math.max(peak, treeBytes(child.pid))), 50)
  const [code] = await once(child, 'exit')
  clearInterval(watch)
  if (code !== 0) throw new Error(`analyze failed on ${file}`)
  return { seconds: (performance.now() - began) / 1000, peakBytes: existsSync('/proc') ? peak : null }
}

/** From dropping the file until the window is sent a first model beside replay. */
async function firstCurves(file) {
  let close
  const workbench = testWorkbench((action) => (close = action))
  const began = performance.now()
  const shown = new Promise((resolve) => workbench.subscribe((event) => event.type === 'partial' && resolve(null)))
  await workbench.start({ kind: 'comparison', settings: { workload: { window: 'all' } }, source: { files: [file] } })
  await shown
  const took = (performance.now() - began) / 1000
  close()
  return took
}

async function million(name, file) {
  const [first, whole] = [await firstCurves(file), await analyze(file)]
  figure(`${name}, first curves`, `${first.toFixed(1)} s`, { text: '5 s', met: first <= 5 })
  figure('  to the end', `${whole.seconds.toFixed(1)} s, ${megabytes(whole.peakBytes)} in all processes`, {
    text: '30 s',
    met: whole.seconds <= 30,
  })
  return whole
}

export default {
  name: 'A default analysis',
  async run(folder) {
    const { name, file } = millionGaps(folder)
    await million(name, file)
    const path = join(folder, 'sample.log')
    await writePlainSample({ path, requests: 1e6 })
    const small = await million('a million lines of the plain sample', path)
    rmSync(path)
    await writePlainSample({ path, requests: 1e7 })
    const large = await analyze(path)
    const ratio = large.seconds / small.seconds
    figure('ten million lines', `${large.seconds.toFixed(1)} s, ${ratio.toFixed(1)} times as long`, {
      text: '12 times',
      met: ratio <= 12,
    })
    figure('  memory in all processes', megabytes(large.peakBytes), { text: '2 GB', met: large.peakBytes! < 2e9 })
  },
}
