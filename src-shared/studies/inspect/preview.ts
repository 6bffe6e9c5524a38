import type { ImportPreview, PreviewRow } from '../../import-preview'
import type { Cell, Presentation, Table } from '../../presentation'
import { formatCount } from '../../units'
import { counted } from '../../wording'

function rowsTable({ rows, measures, chosen }: ImportPreview): Table {
  const time = 'gap' in chosen ? 'Interarrival time' : rows[0].time.endsWith('Z') ? 'Timestamp (UTC)' : 'Timestamp'
  const all: (Table['columns'][number] & { cell(row: PreviewRow): Cell })[] = [
    { label: 'Line', unit: 'count', cell: ({ line }) => line },
    { label: time, cell: (row) => row.time.replace('T', ' ').replace('Z', '') },
    { label: 'Count', unit: 'count', cell: ({ count }) => count },
    { label: 'Size', unit: 'bytes', cell: ({ size }) => size },
    { label: 'Duration', unit: 'seconds', cell: ({ duration }) => duration },
    ...measures.map((label, k) => ({
      label,
      unit: 'number' as const,
      cell: (row: PreviewRow) => row.measures[k] ?? null,
    })),
    { label: 'Class', cell: ({ className }) => className },
    { label: 'Request (not kept)', cell: ({ request }) => request.slice(0, 80) || null },
  ]
  const columns = all.filter(({ cell }) => rows.some((row) => cell(row) !== null))
  return {
    title: 'The first requests as read',
    columns: columns.map(({ label, unit }) => ({ label, unit })),
    rows: rows.map((row) => columns.map(({ cell }) => cell(row))),
  }
}

export function presentPreview(preview: ImportPreview): Presentation {
  const { formatLabel, records, skipped, filtered, whole, rows, firstSkipped } = preview
  const counts = [
    counted(records, 'record'),
    ...(filtered > 0 ? [`${formatCount(filtered)} left out by filters`] : []),
    `${skipped > 0 ? counted(skipped, 'line') : 'no lines'} skipped`,
  ]
  const skips: Table = {
    title: 'Skipped lines',
    columns: [{ label: 'Line', unit: 'count' }, { label: 'Reason' }, { label: 'Text' }],
    rows: firstSkipped.map(({ line, reason, text }) => [line, reason, text.slice(0, 120)]),
  }
  return {
    findings: preview.refusal
      ? []
      : [
          `${formatLabel}: ${counts.join(', ')}${whole ? '' : ' in the first part'}.`,
          preview.assumptions.join(' '),
        ].filter(Boolean),
    warnings: preview.warnings,
    charts: [],
    tables: [...(rows.length > 0 ? [rowsTable(preview)] : []), ...(skipped > 0 ? [skips] : [])],
    notes: [],
  }
}
