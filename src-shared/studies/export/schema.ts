/** The formats that Caudal exports, and what an export is asked for. */
import { z } from 'zod'
import type { Chart } from '../../charts/chart'
import { positive } from '../../distributions'

export const exportLimits = {
  requests: 100_000_000,
  /** Requests that are drawn to make a load schedule. */
  scheduledRequests: 50_000_000,
  scheduleSteps: 20_000,
  /** Changes of phase that drawing from a model may take. */
  moves: 2e9,
} as const

export const exportDefaults = { requests: 100_000, duration: 600, seed: 1 } as const

const optionsSchema = z.object({
  /** Requests a second; the model is run faster or slower to match. */
  rate: positive.optional(),
  meanService: positive.optional(),
  seed: z.int().min(0).optional(),
  requests: z.int().min(1).max(exportLimits.requests).optional(),
  /** The length of a load schedule, in seconds. */
  duration: z
    .number()
    .min(1)
    .max(31 * 86_400)
    .optional(),
  /** The shortest step of a load schedule, in seconds. */
  step: z.number().min(0.001).max(86_400).optional(),
  /** One table of an item, counted from 1; all of them when absent. */
  table: z.int().min(1).optional(),
})

export type ExportOptions = z.output<typeof optionsSchema>
export type ExportOption = keyof ExportOptions

interface FormatInfo {
  label: string
  group: 'Model' | 'Synthetic trace' | 'Load schedule' | 'Tables'
  summary: string
  /** The name to suggest; its ending also tells the format from a path. */
  file: string
  options: readonly ExportOption[]
}

const matrices = { group: 'Model', options: ['rate', 'meanService'] } as const
const schedule = { group: 'Load schedule', options: ['rate', 'duration', 'step', 'seed'] } as const

const formats = {
  json: {
    label: 'JSON',
    group: 'Model',
    summary: 'For a colleague with Caudal: it imports again, and is a Scenario as it stands.',
    file: 'model.json',
    options: [],
  },
  scenario: {
    label: 'Scenario',
    group: 'Model',
    summary: 'The queue alone, to solve. It keeps service times that depend on the arrivals.',
    file: 'scenario.json',
    options: [],
  },
  matlab: {
    ...matrices,
    label: 'MATLAB',
    summary: 'Matrices for BuTools, KPC-Toolbox and LINE, in MATLAB or Octave.',
    file: 'model.m',
  },
  python: { ...matrices, label: 'Python', summary: 'NumPy matrices for BuTools and LINE.', file: 'model.py' },
  r: { ...matrices, label: 'R', summary: 'Matrices, and objects of the mapfit package.', file: 'model.R' },
  jmt: {
    label: 'JMT',
    group: 'Model',
    summary: 'A source, a server and a sink to simulate in Java Modelling Tools.',
    file: 'model.jsimg',
    options: ['rate', 'meanService', 'seed'],
  },
  trace: {
    label: 'Requests (CSV)',
    group: 'Synthetic trace',
    summary: 'Synthetic requests, each with an arrival time and a service time.',
    file: 'synthetic.csv',
    options: ['rate', 'meanService', 'requests', 'seed'],
  },
  gaps: {
    label: 'Interarrival times (text)',
    group: 'Synthetic trace',
    summary: "One synthetic interarrival time a line, as JMT's replayer and fitting tools read them.",
    file: 'gaps.txt',
    options: ['rate', 'requests', 'seed'],
  },
  k6: { ...schedule, label: 'k6', summary: "A script that sends requests with the model's bursts.", file: 'load.js' },
  jmeter: {
    ...schedule,
    label: 'JMeter',
    summary: "A test plan, for JMeter 5.5 or later, with the model's bursts.",
    file: 'load.jmx',
  },
  gatling: {
    ...schedule,
    label: 'Gatling',
    summary: "A Java simulation with the model's bursts.",
    file: 'CaudalSimulation.java',
  },
  csv: {
    label: 'Tables (CSV)',
    group: 'Tables',
    summary: "Any item's tables, for a spreadsheet.",
    file: 'tables.csv',
    options: ['table'],
  },
} satisfies Record<string, FormatInfo>

export type ExportFormat = keyof typeof formats
export type ModelFormat = Exclude<ExportFormat, 'csv'>
export const exportFormats: Record<ExportFormat, FormatInfo> = formats
export const formatNames = Object.keys(formats) as ExportFormat[]

export const extensionOf = (format: ExportFormat): string => formats[format].file.replace(/.*\./, '')

const path = z.string().min(1).max(4096)

export const exportSettingsSchema = z.object({
  format: z.enum(formatNames),
  /** Without a path nothing is written, and the result only shows what would be. */
  path: path.optional(),
  /** Replace a file at `path` even if Caudal did not write it. */
  force: z.boolean().optional(),
  /** A model, or an analysis, which stands for its recommended model. Tables come from an item of any kind. */
  itemId: z.int().optional(),
  /** A model file to export from, in place of an item. */
  modelFile: path.optional(),
  options: optionsSchema.prefault({}),
})

export const modelImportSchema = z.object({ path })

/** The notes, warnings and preview chart that go with an exported file. */
export interface ExportRemarks {
  notes: string[]
  warnings: string[]
  chart?: Chart
  /** The titles of the tables that there are to choose from. */
  tables?: string[]
}

export interface Exported extends ExportRemarks {
  /** The first lines that the file would have; null when it was written. */
  excerpt: string | null
  /** Null when no path was given. */
  file: { path: string; bytes: number } | null
}
