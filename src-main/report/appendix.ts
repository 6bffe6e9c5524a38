/** The appendices: the parameters of the models, the terms used, and the settings, seeds and version behind every figure. */
import { glossary } from '@shared/glossary'
import type { Cell, Table } from '@shared/presentation'
import { settingRows } from '@shared/provenance'
import { usedSettings } from '@shared/studies/used-settings'
import { withoutNoise } from '@shared/rounding'
import { isKind, type Item } from '@shared/studies'
import type { Model } from '@shared/studies/fit/schema'
import { formatNumber } from '@shared/units'
import { version } from '@shared/version'
import { rowSums } from '../engine/linalg/matrix'
import { toMap } from '../engine/models/convert'
import { phaseShares } from '../engine/models/map'
import { emptySection, type Section } from './sections'

/** The largest order at which a matrix is printed as a grid; a larger one is printed as a list of its rates. */
const maxGridOrder = 8
/** The maximum number of rates in such a list. */
const maxListedRates = 400
/** The significant digits of a printed rate. */
const digits = 6

const rate = (value: number): string => formatNumber(value, digits).replaceAll(',', '')
const figures = (...labels: string[]): Table['columns'] => labels.map((label) => ({ label, unit: 'number' }))

/** Lays out a long, narrow table as `runs` groups of rows side by side. */
function sideBySide({ columns, rows, ...table }: Table, runs: number): Table {
  const length = Math.ceil(rows.length / runs)
  const each = <Value>(make: (run: number) => Value[]): Value[] =>
    Array.from({ length: runs }, (_, run) => make(run)).flat()
  return {
    ...table,
    columns: each(() => columns),
    rows: rows.slice(0, length).map((_, i) => each((run): Cell[] => rows[run * length + i] ?? columns.map(() => ''))),
  }
}

/** Null when the matrix has too many rates to be of use on paper. */
function matrixTable(title: string, matrix: number[][]): Table | null {
  if (matrix.length <= maxGridOrder) {
    const columns = figures('Phase', ...matrix.map((_, j) => `to ${j}`))
    return { title, columns, rows: matrix.map((row, i) => [String(i), ...row.map(rate)]) }
  }
  const rows = matrix.flatMap((row, i) =>
    row.flatMap((value, j) => (value === 0 ? [] : [[`${i} → ${j}`, rate(value)]])),
  )
  const caption = 'Entries that are not listed are zero.'
  return rows.length > maxListedRates
    ? null
    : sideBySide({ title, caption, columns: figures('Phases', 'Rate'), rows }, 4)
}

function startTable(title: string, alpha: number[]): Table {
  const rows = alpha.flatMap((share, i) => (share > 0 ? [[String(i), rate(share)]] : []))
  return sideBySide({ title, columns: figures('Phase', 'Probability'), rows }, Math.min(4, rows.length))
}

/** A summary of each phase, printed in place of matrices that are too large. */
function phaseTable(title: string, distribution: Model['model']): Table {
  const map = toMap(distribution)
  const shares = phaseShares(map)
  const rates = rowSums(map.D1)
  const columns: Table['columns'] = [
    { label: 'Phase', unit: 'count' },
    { label: 'Share of time', unit: 'probability' },
    { label: 'Mean time in phase', unit: 'seconds' },
    { label: 'Events', unit: 'rate' },
  ]
  const rows = [...shares].map((share, i) => [i, share, -1 / map.D0.data[i * (shares.length + 1)], rates[i]])
  const caption =
    'The matrices have too many rates to print; the attached file holds them all. The time in a phase ends at any transition or event.'
  return sideBySide({ title, caption, columns, rows }, 2)
}

function distributionTables(title: string, distribution: Model['model']): Table[] {
  if (distribution.kind === 'ph' && distribution.S.length === 1)
    return distributionTables(title, { kind: 'exponential', rate: -distribution.S[0][0] })
  if (distribution.kind === 'exponential')
    return [
      {
        title,
        columns: [{ label: 'Distribution' }, ...figures('Rate λ')],
        rows: [['exponential', rate(distribution.rate)]],
      },
    ]
  const tables =
    distribution.kind === 'map'
      ? [
          matrixTable(`${title}, D0 (transitions without a request)`, distribution.D0),
          matrixTable(`${title}, D1 (transitions with a request)`, distribution.D1),
        ]
      : [
          startTable(`${title}, α (the first phase)`, distribution.alpha),
          matrixTable(`${title}, S (transitions between phases)`, distribution.S),
        ]
  return tables.every((table) => table !== null) ? tables : [phaseTable(`${title}, phase by phase`, distribution)]
}

export const attachmentName = ({ id }: Item): string => `model-${id}.json`

/** Every model is listed and attached; the matrices of those in `detailed` are printed too. */
export function modelAppendix(models: Item<'model'>[], detailed: Set<number>): Section {
  const overview: Table = {
    title: 'The models',
    columns: [
      { label: 'Model' },
      { label: 'Phases', unit: 'count' },
      { label: 'Iterations', unit: 'count' },
      { label: 'Converged' },
      { label: 'Log-likelihood', unit: 'precise' },
      { label: 'Attached as' },
    ],
    rows: models.map((item) => {
      const { order, iterations, converged, logLikelihood } = item.result
      return [item.name, order, iterations, converged ? 'yes' : 'no', logLikelihood, attachmentName(item)]
    }),
  }
  const printed = models.filter(({ id }) => detailed.has(id))
  const serviceOf = ({ result }: Item<'model'>): string => JSON.stringify(result.service.law)
  const services = printed.filter((item, i) => printed.findIndex((other) => serviceOf(other) === serviceOf(item)) === i)
  const sharing = (item: Item<'model'>): string =>
    printed
      .filter((other) => serviceOf(other) === serviceOf(item))
      .map(({ name }) => name)
      .join(', ')
  return {
    ...emptySection('Model parameters'),
    findings: [
      `A model moves between hidden phases, numbered from 0. Rates are per second, printed to ${digits} digits.`,
      'Each model is attached to this PDF in full precision, as a file that Caudal imports. It contains no requests from the log.',
      ...(printed.some(({ result }) => !result.workload.service.scaleKnown)
        ? [
            'Where the mean service time is not known, a service-time distribution gives only the shape, and is scaled to each utilisation.',
          ]
        : []),
    ],
    tables: [
      overview,
      ...printed.flatMap(({ name, result }) => distributionTables(`${name}: arrivals`, result.model)),
      ...services.flatMap((item) => distributionTables(`${sharing(item)}: service`, item.result.service.law)),
    ],
  }
}

/** A glossary of the terms that the sections use. */
export function termsAppendix(sections: Section[]): Section[] {
  const text = JSON.stringify(sections)
  const rows = glossary.filter(({ pattern }) => pattern.test(text)).map(({ name, meaning }) => [name, meaning])
  const table = { title: 'Terms used in this report', columns: [{ label: 'Term' }, { label: 'Meaning' }], rows }
  return rows.length > 0 ? [{ ...emptySection('Terms'), tables: [table] }] : []
}

/** A JSON replacer that drops unset values and rounds away floating-point noise. */
const tidied = (_: string, value: unknown): unknown =>
  typeof value === 'number' && !Number.isInteger(value) ? withoutNoise(value) : (value ?? undefined)

/** Settings that share the start of their name go on one line: "Window: start = 1 h; end = 2 h". */
function settingLines(settings: [name: string, value: string][]): string {
  const groups = new Map<string, string[]>()
  for (const [name, value] of settings) {
    const colon = name.lastIndexOf(': ')
    const group = colon < 0 ? '' : `${name.slice(0, colon)}: `
    groups.set(group, [
      ...(groups.get(group) ?? []),
      `${colon < 0 ? name : name.slice(colon + 2)}\u00a0=\u00a0${value}`,
    ])
  }
  return [...groups].map(([group, pairs]) => group + pairs.join('; ')).join('\n')
}

export function provenanceAppendix(items: Item[]): Section {
  // A model that an analysis fitted has that analysis' settings, so they are printed once.
  const sharedSettings = ({ settings }: Item): string => {
    const { workload, options } = settings as { workload?: unknown; options?: unknown }
    return JSON.stringify([workload, options])
  }
  const rows = items.map((item): Cell[] => {
    const { id, name, createdAt, version: madeBy } = item
    const all = settingRows(JSON.parse(JSON.stringify(usedSettings(item), tidied)))
    const seeds = new Set(all.filter(([label]) => /\bseed$/i.test(label)).map(([, seed]) => seed))
    const analysis = items.find(
      (other) =>
        isKind(item, 'model') &&
        isKind(other, 'comparison') &&
        other.inputs.includes(id) &&
        sharedSettings(other) === sharedSettings(item),
    )
    const text =
      analysis && isKind(item, 'model')
        ? `Model = ${item.result.spec}; the rest as item ${analysis.id}`
        : settingLines(all)
    return [
      id,
      name,
      `${createdAt.slice(0, 16).replace('T', ' ')}\nCaudal ${madeBy}`,
      [...seeds].join(', ') || null,
      text,
    ]
  })
  const columns: Table['columns'] = [
    { label: 'Item', unit: 'count' },
    ...['Name', 'Made (UTC)', 'Seeds', 'Settings'].map((label) => ({ label })),
  ]
  return {
    ...emptySection('Settings, seeds and version'),
    findings: [`This report was written by Caudal ${version}. The same log, settings and seed give the same numbers.`],
    tables: [{ title: 'How each item was made', caption: 'A time without a unit is in seconds.', columns, rows }],
  }
}
