/** Inside, everything is seconds and bytes. These turn a value into text at the edge. */
export type Unit =
  'seconds' | 'bytes' | 'rate' | 'count' | 'percent' | 'signed-percent' | 'probability' | 'number' | 'precise'

/** Three significant digits, with an exponent only for the very large and the very small. */
export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value)
  if (size !== 0 && (size < 1e-4 || size >= 1e12))
    return Number(value.toPrecision(digits)).toExponential().replace('e+', 'e')
  return value.toLocaleString('en-US', { maximumSignificantDigits: Math.max(digits, Math.floor(Math.log10(size)) + 1) })
}

type Steps = readonly (readonly [from: number, size: number, name: string])[]

const timeSteps: Steps = [
  [0, 1e-9, 'ns'],
  [1e-6, 1e-6, 'µs'],
  [1e-3, 1e-3, 'ms'],
  [1, 1, 's'],
  [120, 60, 'min'],
  [7200, 3600, 'h'],
  [172_800, 86_400, 'days'],
]
const byteSteps: Steps = [
  [0, 1, 'B'],
  [1e3, 1e3, 'kB'],
  [1e6, 1e6, 'MB'],
  [1e9, 1e9, 'GB'],
  [1e12, 1e12, 'TB'],
]

function scaled(value: number, steps: Steps, digits = 3): string {
  const rounded = Number(Math.abs(value).toPrecision(digits))
  const [, size, name] = steps.findLast(([from]) => rounded >= from) ?? steps[0]
  return `${formatNumber(value / size, digits)} ${name}`
}

export const formatSeconds = (value: number): string => (value === 0 ? '0 s' : scaled(value, timeSteps))
export const formatBytes = (value: number): string => scaled(value, byteSteps)
export const formatCount = (value: number): string => Math.round(value).toLocaleString('en-US')
export const formatPercent = (share: number): string => `${formatNumber(share * 100, Math.abs(share) < 0.1 ? 2 : 3)}%`

const formats: Record<Unit, (value: number) => string> = {
  seconds: formatSeconds,
  bytes: formatBytes,
  rate: (value) => `${formatNumber(value)}/s`,
  count: formatCount,
  percent: formatPercent,
  'signed-percent': (share) => `${share >= 0.0005 ? '+' : ''}${formatPercent(Math.round(share * 1000) / 1000 + 0)}`,
  probability: formatNumber,
  number: formatNumber,
  precise: (value) => formatNumber(value, 7),
}

function withDigits(value: number, unit: Unit, digits: number): string {
  if (unit === 'seconds' || unit === 'bytes') return scaled(value, unit === 'bytes' ? byteSteps : timeSteps, digits)
  if (unit === 'percent' || unit === 'signed-percent') return `${formatNumber(value * 100, digits)}%`
  return formatNumber(value, digits) + (unit === 'rate' ? '/s' : '')
}

/** A value with its unit, to more `digits` than the default 3 if need be. One that does not exist reads as a dash. */
export function formatValue(value: number | null | undefined, unit: Unit = 'number', digits = 3): string {
  if (value === null || value === undefined || Number.isNaN(value)) return '–'
  if (!Number.isFinite(value)) return 'infinite'
  return digits > 3 && value !== 0 ? withDigits(value, unit, digits) : formats[unit](value)
}
