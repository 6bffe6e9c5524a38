import { surgeSettingsSchema, type SurgeSettings } from './schema'

/** The paper's web server: a second source is on from 800 s to 1200 s, and all traffic stops at 2000 s. */
const example = (rescaled: boolean): SurgeSettings =>
  surgeSettingsSchema.parse({
    traffic: { kind: 'example', rescaled },
    changes: [
      { kind: 'copy', from: 800, duration: 400 },
      { kind: 'times', from: 2000, duration: null, factor: 0 },
    ],
    workers: 10,
    backlog: 90,
    returns: 0.2,
    meanService: 12,
    serviceScv: 1,
    start: 'empty',
    horizon: 2400,
  })

export const surgePresets = {
  triple: {
    label: 'Traffic triples for five minutes',
    settings: surgeSettingsSchema.parse({
      traffic: { kind: 'steady', rate: 6 },
      changes: [{ kind: 'times', from: 60, duration: 300, factor: 3 }],
      workers: 8,
      backlog: 500,
      meanService: 0.5,
    }),
  },
  storm: {
    label: 'A retry storm',
    settings: surgeSettingsSchema.parse({
      traffic: { kind: 'steady', rate: 40 },
      changes: [{ kind: 'times', from: 20, duration: 15, factor: 3 }],
      workers: 8,
      meanService: 0.1,
      timeout: 2,
      retries: 2,
    }),
  },
  paper: { label: "The paper's example", settings: example(false) },
  rescaled: { label: "The paper's example, rescaled", settings: example(true) },
}
