import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { studySurge } from '@main/engine/studies/surge/surge'
import { rescaling } from '@shared/studies/surge/example'
import { surgePresets } from '@shared/studies/surge/presets'
import { surgeSettingsSchema } from '@shared/studies/surge/schema'
import { dataFile, dataFolder, root } from '../support/environment'
import { diffusionReference, exampleScenario } from '../support/references'
import { solve } from '../support/queues'
import { figure, measureCommand, megabytes, seconds, type Benchmark } from './harness'

const shown = (time) => `${time.toFixed(2)} s`

const points = (share) => `${(100 * share).toFixed(1)}%`
const caudal = (args) =>
  measureCommand(process.execPath, [join(root, 'resources/launcher/caudal.js'), ...args, '--json'])

async function retryStorms() {
  const changes = [{ kind: 'times', from: 20, duration: 10, factor: 3 }]
  const storm = { changes, workers: 4, meanService: 0.04, timeout: 1, retries: 2, horizon: 90 }
  for (const [name, rate] of [
    ['a retry storm', 54],
    ['near the tipping point', 36],
  ]) {
    const settings = surgeSettingsSchema.parse({ ...storm, traffic: { kind: 'steady', rate } })
    const time = await seconds(() => studySurge({ settings, models: {} }))
    figure(`${name}, with its tipping point and remedies`, shown(time), { text: 'under 2 s', met: time < 2 })
  }
  const large = '--rate 1000 --workers 80 --mean-service 40ms --change x3@1min+5min --timeout 1s --retries 2'
  const { seconds: time, peakBytes } = caudal(['surge', ...large.split(' ')])
  figure('a storm of 1.4 million requests, the whole command', `${shown(time)}, ${megabytes(peakBytes)}`)
}

function recordedIncidents() {
  const facts = JSON.parse(readFileSync(dataFile('incidents/facts.json'), 'utf8'))
  for (const name of Object.keys(facts).filter((key) => facts[key].ask.startsWith('surge'))) {
    const { ask, log, recovers, failureShare } = facts[name]
    const { stdout, seconds: time } = caudal([...ask.split(' '), dataFile(`servers/${log}.jsonl.gz`)])
    const answer = JSON.parse(stdout)
    figure(
      name,
      `${answer.recovers ? 'recovers' : 'does not recover'}, ${points(answer.failureShare)} fail against ${points(failureShare)} recorded; ${shown(time)} with reading the log and learning the server`,
      {
        text: 'the same outcome, within 5 points',
        met: answer.recovers === recovers && Math.abs(answer.failureShare - failureShare) <= 0.05,
      },
    )
  }
}

export default {
  name: 'surge',
  async run() {
    await retryStorms()
    if (dataFolder) recordedIncidents()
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
