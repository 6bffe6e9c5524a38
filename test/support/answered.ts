import { expect } from 'vitest'
import { present } from '@shared/studies/present'

/** Runs a study, and checks that its answer can be kept and shown. */
export function answered(kind, study, input) {
  const result = study(input)
  expect(JSON.parse(JSON.stringify(result))).toEqual(result)
  const shown = present({ kind, settings: input.settings, result })
  expect(JSON.stringify(shown)).not.toMatch(/NaN|undefined/)
  return { ...result, shown }
}
