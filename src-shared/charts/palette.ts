import type { Colour } from './chart'

export type Theme = 'light' | 'dark'

/** Okabe and Ito's colours for colour-blind readers, then three of Paul Tol's; lightened for the dark theme. */
export const palettes = {
  light: {
    series: ['#0072b2', '#e69f00', '#009e73', '#d55e00', '#cc79a7', '#56b4e9', '#882255', '#999933', '#332288'],
    ink: '#1a1d21',
    muted: '#7c848d',
    text: '#454c54',
    grid: '#e6e9ec',
    paper: '#ffffff',
  },
  dark: {
    series: ['#3d9fe0', '#f0b23a', '#2cc29a', '#f07f3c', '#e09ac2', '#9ad6f7', '#c9588f', '#c4c45a', '#9588e6'],
    ink: '#f2f4f6',
    muted: '#939ba4',
    text: '#c3c9d0',
    grid: '#33383e',
    paper: '#1c1f23',
  },
} as const

/** From blue through green and amber to red, in those same colours. */
const scaleSlots = [0, 5, 2, 1, 3, 6]

function scaleColour(series: readonly string[], level: number): string {
  const place = level * (scaleSlots.length - 1)
  const below = Math.min(scaleSlots.length - 2, Math.floor(place))
  const channels = [1, 3, 5].map((at) => {
    const [from, to] = [below, below + 1].map((i) => parseInt(series[scaleSlots[i]].slice(at, at + 2), 16))
    return Math.round(from + (place - below) * (to - from))
  })
  return `#${channels.map((value) => value.toString(16).padStart(2, '0')).join('')}`
}

export function colourIn(theme: Theme, colour: Colour): string {
  const palette = palettes[theme]
  if (typeof colour === 'object') return scaleColour(palette.series, colour.level)
  return typeof colour === 'number' ? palette.series[colour % palette.series.length] : palette[colour]
}

const familyColours: readonly (readonly [RegExp, number])[] = [
  [/^Calibrated/, 0],
  [/^Poisson/, 1],
  [/^PH\(/, 2],
  [/^MAP\(\d+\)/, 3],
  [/^MMPP\(\w+,/, 4],
  [/^MAP\(\w+,/, 5],
  [/^ErHMM/, 6],
  [/^MMPP/, 7],
]

/** A model's colour follows from its spec alone, so it is the same on every chart. */
export const modelColour = (spec: string): Colour => familyColours.find(([pattern]) => pattern.test(spec))?.[1] ?? 8
