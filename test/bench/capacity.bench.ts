// The time from a change in capacity's form to its plots, and to the whole answer, with the requests that the page sends.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { range } from '@main/engine/linalg/vector'
import { median } from '@main/engine/statistics/quantiles'
import { dataFile, dataFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { heldTraces } from '../support/real-traces'
import { testWorkbench } from '../support/workbench'
import { figure, milliseconds, seconds, type Benchmark } from './harness'

/** Each step is a new question, so no plot comes whole from the results that are remembered. */
const changes = {
  workers: (step) => ({ servers: 2 + 3 * step }),
  'queue limit': (step) => ({ room: 50 + step }),
  speed: (step) => ({ speed: 1.1 + step / 10 }),
  utilisation: (step) => ({ load: 0.4 + step / 50 }),
}
const stepCount = 5
const targetSeconds = 0.1

async function follow(workbench, title, settings, firstStep = 0) {
  const steps = range(firstStep, firstStep + stepCount)
  const ask = (kind, change) => workbench.run({ kind, settings: { ...settings, ...change }, save: false })
  console.log(`  ${title}`)
  await ask('what-if', {})
  await ask('capacity', {})
  for (const [name, change] of Object.entries(changes)) {
    const plots: number[] = []
    for (const step of steps) plots.push(await seconds(() => ask('what-if', change(step)), 1))
    const whole = await seconds(() => ask('capacity', change(steps.at(-1))), 1)
    const worst = Math.max(...plots)
    figure(
      `  new ${name}`,
      `plots in ${milliseconds(median(plots))}, at worst ${milliseconds(worst)}; every answer in ${milliseconds(whole)}`,
      { text: `${targetSeconds} s`, met: median(plots) <= targetSeconds },
    )
  }
}

export default {
  name: 'capacity',
  async run(folder) {
    let close
    const workbench = testWorkbench((action) => (close = action))
    const workloadOf = async (file, service?) => ({
      traceId: (await workbench.run({ kind: 'trace', settings: { files: [file] } })).id,
      window: 'auto' as const,
      service,
    })
    async function withModel(name, workload) {
      const { id, result } = await workbench.run({ kind: 'model', settings: { spec: 'Calibrated', workload } })
      const title = `${name}, Calibrated with ${result.order} by ${result.service.order} phases`
      await follow(workbench, title, { workload, modelId: id })
      return id
    }
    try {
      const path = join(folder, 'capacity.log')
      await writePlainSample({ path })
      const modelId = await withModel('60,000 sample lines', await workloadOf(path))
      await follow(workbench, 'the same model, chosen by itself', { modelId }, stepCount)
      const [log, timed] = [heldTraces.nasa, 'servers/gunicorn-pool-x1.jsonl.gz'].map((name) =>
        dataFolder && existsSync(dataFile(name)) ? dataFile(name) : null,
      )
      if (log) await withModel('nasa, exponential service', await workloadOf(log, { kind: 'exponential', mean: 0.2 }))
      if (timed) await follow(workbench, 'gunicorn, a learned server', { workload: await workloadOf(timed) })
    } finally {
      close()
    }
  },
} satisfies Benchmark
