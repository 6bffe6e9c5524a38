import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { writeSample } from '@main/export/sample-file'
import { electronPath, environment, launch, obstacle } from '../electron/app'
import { launcher } from '../support/cli'
import { root } from '../support/environment'
import { figure, type Benchmark } from './harness'
import { cpuDuring } from './process-cpu'

const requests = Number(process.env.CAUDAL_BENCH_REQUESTS ?? 30_000)
const idleSeconds = 10

/** The CPU seconds so far of all that draws the page: its own process, the compositor's and the main one. */
const pageCpu = (app) =>
  app.evaluate(({ app }) =>
    app
      .getAppMetrics()
      .filter(({ type }) => ['Tab', 'GPU', 'Browser'].includes(type))
      .map(({ type, cpu }) => ({ type, seconds: cpu.cumulativeCPUUsage })),
  )

/** The seconds that `work` takes, and the share of a core used meanwhile by the page and by the main process. */
async function during(app, work) {
  const [before, began] = [await pageCpu(app), performance.now()]
  const cpu = await cpuDuring(app.process().pid, work)
  const [seconds, after] = [(performance.now() - began) / 1000, await pageCpu(app)]
  const used = (...types) => {
    const total = (all) => all.reduce((sum, each) => sum + (types.includes(each.type) ? each.seconds : 0), 0)
    return (total(after) - total(before)) / seconds
  }
  return { seconds, cpu, page: used('Tab', 'GPU'), main: used('Browser') }
}

async function onCommandLine(folder, ...args) {
  const began = performance.now()
  const child = spawn(process.execPath, [launcher, ...args], { env: environment(folder), stdio: 'ignore' })
  const cpu = await cpuDuring(child.pid, () => once(child, 'exit'))
  if (child.exitCode !== 0) throw new Error(`caudal ${args.join(' ')} failed`)
  return { seconds: (performance.now() - began) / 1000, cpu }
}

/** Runs in the page. It waits for an event, since Playwright's own waiting would keep the page drawing. */
const pressAndAwaitJob = (button) =>
  new Promise<void>((resolve, reject) => {
    globalThis.caudal.listen((text) => {
      const { job } = JSON.parse(text).a?.[0] ?? {}
      if (job?.save && job.state === 'done') resolve()
      else if (job?.state === 'failed') reject(new Error(job.error))
    })
    button.click()
  })

const percent = (share) => `${(100 * share).toFixed(1)}%`

/** The same import and analysis on the command line and in real Electron. With no GPU: `xvfb-run -a npm run bench -- window`. */
export default {
  name: 'the desktop window',
  async run(folder) {
    if (obstacle) return figure('Electron', `not measured: ${obstacle}`)
    const log = join(folder, 'web.log')
    await writeSample({ path: log, requests })
    const command = await onCommandLine(folder, 'analyze', log, '--project', join(folder, 'web.caudal'))

    let stop
    try {
      const { app, page } = await launch(electronPath, folder, [root, log], (kill) => (stop = kill))
      const job = async (name) => {
        const button = page.getByRole('button', { name })
        await button.click({ trial: true })
        return during(app, () => button.evaluate(pressAndAwaitJob))
      }
      const [reading, analysis] = [await job('Show the overview'), await job('Analyse this trace')]
      await page.getByText('How this was made').waitFor()
      await sleep(3000)
      const idle = await during(app, () => sleep(1000 * idleSeconds))

      const seconds = reading.seconds + analysis.seconds
      const ratio = seconds / command.seconds
      figure(`${requests} requests on the command line`, `${command.seconds.toFixed(1)} s`)
      figure('in the window', `${seconds.toFixed(1)} s, ${ratio.toFixed(2)} times that`, {
        text: '1.15 times',
        met: ratio <= 1.15,
      })
      const cpu = reading.cpu + analysis.cpu
      if (cpu > 0)
        figure('CPU time', `${cpu.toFixed(1)} s in the window, ${command.cpu.toFixed(1)} s on the command line`)
      const share = ({ page, main }) => `${percent(page)} of a core (the main process ${percent(main)})`
      figure('the page during the analysis', share(analysis), { text: 'under 10%', met: analysis.page < 0.1 })
      figure('the page when idle', share(idle), { text: 'under 0.5%', met: idle.page < 0.005 })
      await app.close()
    } finally {
      stop?.()
    }
  },
} satisfies Benchmark
