/** How much of a Scenario each format holds. What it cannot hold is named, never dropped in silence. */
import { describeFields, queueFields, type KeptScenario, type QueueField } from '@shared/scenario/kept'
import { exportFormats, type ExportFormat } from '@shared/studies/export/schema'

const inScripts = queueFields.filter((field) => field !== 'schedule' && field !== 'sources')

/** A format that is not listed holds traffic alone. */
const heldBy: Partial<Record<ExportFormat, QueueField[]>> = {
  json: queueFields,
  scenario: queueFields,
  matlab: inScripts,
  python: inScripts,
  r: inScripts,
  jmt: ['servers', 'capacity', 'feedback'],
}

export function scenarioIn(format: ExportFormat, whole: KeptScenario = {}): { held: KeptScenario; warnings: string[] } {
  const leftOut = queueFields.filter((field) => !heldBy[format]?.includes(field))
  const held = Object.fromEntries(Object.entries(whole).filter(([key]) => !leftOut.includes(key as QueueField)))
  const lost = describeFields(whole, leftOut)
  const { label } = exportFormats[format]
  return {
    held,
    warnings: lost ? [`The ${label} export cannot hold ${lost}. Export JSON to keep the whole Scenario.`] : [],
  }
}
