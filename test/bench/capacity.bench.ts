import { nodeEngine } from '@main/jobs/node-engine'
import { Pool } from '@main/jobs/pool'
import { Workbench } from '@main/workbench/workbench'
import { join } from 'node:path'
import { root } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { figure, seconds, type Benchmark } from './harness'

const changes = {
  load: (step) => ({ load: 0.4 + step / 50 }),
  speed: (step) => ({ speed: 1 + step / 10 }),
  servers: (step) => ({ servers: 4 + step }),
  room: (step) => ({ room: 50 + step }),
}

/** The time from a change in the form to the plots and to the whole answer, for the plain sample's Calibrated model. */
export default {
  name: 'capacity',
  async run(folder) {
    const workbench = new Workbench(new Pool(nodeEngine(join(root, 'out/main/engine.js'))))
    try {
      const path = join(folder, 'capacity.log')
      await writePlainSample({ path })
      const model = await workbench.run({ kind: 'model', settings: { spec: 'Calibrated' }, source: { files: [path] } })
      const ask = (kind, settings) => workbench.run({ kind, settings: { modelId: model.id, ...settings }, save: false })
      figure('phases', `${model.result.order} of arrival, ${model.result.service.order} of service`)
      await ask('capacity', {})
      // Every step is a new question, so nothing comes from the results that are remembered.
      let step = 0
      for (const [name, change] of Object.entries(changes)) {
        const plots = await seconds(() => ask('what-if', change(++step)))
        const whole = await seconds(() => ask('capacity', change(++step)))
        figure(`new ${name}`, `plots in ${Math.round(1000 * plots)} ms, every answer in ${Math.round(1000 * whole)} ms`)
      }
    } finally {
      workbench.close()
    }
  },
} satisfies Benchmark
