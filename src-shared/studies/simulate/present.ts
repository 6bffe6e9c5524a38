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
      `The log was played through ${counted(settings.servers, 'server')} at ${formatPercent(result.load)} load. ${shown.findings[0]}`,
    ),
    warnings: [...shown.warnings, ...result.workload.warnings],
    // The points of the tails were not asked for, so the charts are enough.
    tables: shown.tables.slice(0, shown.tables.length - curvesOf(result, result.at).length),
    notes: workloadNotes(result.workload),
  }
}
