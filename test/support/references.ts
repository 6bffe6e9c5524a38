import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { exampleSource, startingPhase } from '@shared/studies/surge/example'
import { root } from './environment'

const reference = (name) => JSON.parse(readFileSync(join(root, `test/fixtures/reference/${name}.json`), 'utf8'))
export const heavyReference = reference('heavy-tails')
export const diffusionReference = reference('diffusion')

export const moments = (mean, scv) => ({ kind: 'moments', mean, scv })

export const boxmaCohen = (nu, mean, delta = 1) => ({
  kind: 'boxma-cohen',
  nu,
  s: (delta * (2 - nu)) / ((nu - 1) * mean),
  delta,
})

/** A second, independent source is on from 800 s to 1200 s, and nothing arrives after 2000 s. */
export function exampleScenario(scale, meanService) {
  const arrival = exampleSource(scale)
  return {
    arrival,
    service: { kind: 'exponential', rate: 1 / meanService },
    servers: 10,
    capacity: 100,
    feedback: 0.2,
    initial: { queueLength: 0, phase: startingPhase },
    sources: [{ arrival, from: 800, until: 1200, phase: startingPhase }],
    schedule: [{ from: 2000, factor: 0 }],
  }
}
