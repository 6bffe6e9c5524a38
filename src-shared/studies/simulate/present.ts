import type { Item } from '..'
import type { Presentation } from '../../presentation'
import { formatPercent } from '../../units'
import { counted } from '../../wording'
import { className } from '../scheduling/present'
import { curvesOf } from '../solve/curves'
import { presentResult } from '../solve/present'
import { workloadNotes } from '../wording'

export function presentSimulate({ result, settings }: Item<'simulation'>): Presentation {
  const shown = presentResult(result, result.at, (k) => className(result.classes, k))
  return {
    ...shown,
    findings: shown.findings.with(
      0,
      `The log was replayed through ${counted(settings.servers, 'worker')} at ${formatPercent(result.load)} utilisation. ${shown.findings[0]}`,
    ),
    warnings: [...shown.warnings, ...result.workload.warnings],
    // The user chose no points on the tails, so those are shown as charts and their tables are left out.
    tables: shown.tables.slice(0, shown.tables.length - curvesOf(result, result.at).length),
    notes: workloadNotes(result.workload),
  }
}
