import { studyHeavyTails } from '@main/engine/studies/heavy-tails/heavy-tails'
import { heavyPresets, heavyTailsSettingsSchema } from '@shared/studies/heavy-tails/schema'
import { boxmaCohen, heavyReference } from '../support/references'
import { solve } from '../support/queues'
import { figure, seconds, type Benchmark } from './harness'

const shown = (time) => `${time.toFixed(2)} s`

export default {
  name: 'heavy tails',
  async run() {
    const { nu, meanService, t, ...source } = heavyReference.nBurstWaitingTail.cases[3].input
    const queue = { arrival: { kind: 'n-burst', ...source }, service: boxmaCohen(nu, meanService), at: { waits: t } }
    figure('N-Burst/G/1 of 126 states, 9 waits and 8 quantiles', shown(await seconds(() => solve(queue))))
    const study = { settings: heavyTailsSettingsSchema.parse({ source: heavyPresets.bursts.source }) }
    figure('heavy-tail study, 41 runs of 100,000 requests', shown(await seconds(() => studyHeavyTails(study), 1)))
  },
} satisfies Benchmark
