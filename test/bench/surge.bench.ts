import { studySurge } from '@main/engine/studies/surge/surge'
import { rescaling } from '@shared/studies/surge/example'
import { surgePresets } from '@shared/studies/surge/presets'
import { diffusionReference, exampleScenario } from '../support/references'
import { solve } from '../support/queues'
import { figure, seconds, type Benchmark } from './harness'

const shown = (time) => `${time.toFixed(2)} s`

export default {
  name: 'surge',
  async run() {
    const { input, expected } = diffusionReference.paperExample.cases[4]
    const example = { ...exampleScenario(rescaling, input.meanService), at: { times: input.t } }
    const methods = {
      'exact chain of 97,061 states': {},
      'diffusion by dispersion': { method: 'diffusion', diffusion: { modulation: 'idc' } },
      'diffusion with averaged moments': { method: 'diffusion', diffusion: { modulation: 'averaged' } },
      simulation: { method: 'simulation' },
    }
    for (const [name, method] of Object.entries(methods)) {
      let means
      const time = await seconds(() => (means = solve({ ...example, ...method }).transient.meanQueueLength))
      const error = Math.max(...means.map((mean, i) => Math.abs(mean - expected.exactMean[i])))
      figure(`rescaled example, ${name}`, `${shown(time)}, worst error ${error.toPrecision(2)} requests`, {
        text: 'about 2 s',
        met: time < 2.5,
      })
    }
    const { settings } = surgePresets.rescaled
    figure('rescaled example, the whole surge study', shown(await seconds(() => studySurge({ settings, models: {} }))))
  },
} satisfies Benchmark
