import type { Chart } from '../../charts/chart'
import type { Presentation, Table } from '../../presentation'
import { formatSeconds, formatValue } from '../../units'
import { counted } from '../../wording'
import type { ControlStates, Model, StateTimeline } from './schema'
import { choiceCharts, choiceTable } from './state-choice'

const stateName = (i: number): string => `State ${i + 1}`

function timelineChart({ times, rates, states }: StateTimeline, control: ControlStates): Chart {
  return {
    title: 'Control states over time',
    caption:
      'Each dot is one slot, coloured by its likeliest state. In a long window it averages neighbouring slots of that state.',
    x: { label: 'Time in the trace', unit: 'seconds' },
    y: { label: 'Arrival rate', unit: 'rate', min: 0 },
    series: control.states.map((state, i) => ({
      name: `${i + 1}: ${formatValue(state.rate, 'rate')}`,
      style: 'points',
      colour: { level: i / Math.max(1, control.states.length - 1) },
      points: times.flatMap((time, k) => (states[k] === i ? [[time, rates[k]] as const] : [])),
    })),
  }
}

function slotWidthChart({ widthsTried, slotWidth }: ControlStates): Chart {
  return {
    title: 'Choice of the slot width',
    caption: 'Narrow slots see only short bursts, and wide ones average them away.',
    x: { label: 'Slot width', unit: 'seconds', log: true },
    y: { label: 'Typical error at the tuning utilisations', unit: 'percent', min: 0 },
    series: [
      {
        name: 'Error against replay',
        style: 'markers',
        points: widthsTried.map(({ slotWidth: width, error }) => [width, error]),
      },
    ],
    marks: [{ axis: 'x', value: slotWidth, label: 'chosen' }],
  }
}

function stateTables({ states, transitions }: ControlStates): Table[] {
  const table: Table = {
    title: 'The control states',
    columns: [
      { label: 'State' },
      { label: 'Rate', unit: 'rate' },
      { label: 'Share of time', unit: 'percent' },
      { label: 'Mean duration', unit: 'seconds' },
    ],
    rows: states.map(({ rate, share, meanSojourn }, i) => [stateName(i), rate < 1e-9 ? 0 : rate, share, meanSojourn]),
  }
  const moves: Table = {
    title: 'Which state follows which',
    columns: [{ label: 'From' }, ...states.map((_, j) => ({ label: `to ${j + 1}`, unit: 'percent' as const }))],
    rows: transitions.map((row, i) => [
      stateName(i),
      ...row.map((share, j) => (i === j ? null : Math.round(100 * share) / 100)),
    ]),
  }
  return states.length > 1 ? [table, moves] : [table]
}

function statesSentence({ states, slotWidth, choice }: ControlStates): string {
  const slots = `in slots of ${formatSeconds(slotWidth)}`
  const count = states.length
  if (!choice)
    return `The model has ${counted(count, 'level')} of activity, ${slots}; that number was not chosen from the data.`
  if (count === 1) return `The traffic keeps one level of activity: ${slots}, more states find no other.`
  if (choice.resolved) return `The traffic moves between ${count} levels of activity, seen ${slots}.`
  return `The traffic comes in bursts or at many rates, not at a few lasting levels; ${count} states approximate it, ${slots}.`
}

/** The control states of a model; empty for a model that has none. */
export function presentStates({ control, evidence, warnings }: Model): Presentation {
  if (!control) return { findings: [], warnings, charts: [], tables: [], notes: [] }
  const { states, widthsTried, choice } = control
  const [table, ...moves] = stateTables(control)
  // An imported file may have been edited.
  const shown = choice && states.length <= choice.tried.length ? choice : undefined
  return {
    findings: [statesSentence(control)],
    warnings,
    charts: [
      ...(evidence?.timeline ? [timelineChart(evidence.timeline, control)] : []),
      ...(shown ? choiceCharts(shown, states.length) : []),
      ...(widthsTried.length > 1 ? [slotWidthChart(control)] : []),
    ],
    tables: [table, ...(shown ? [choiceTable(shown, states.length)] : []), ...moves],
    mainTables: shown ? 2 : 1,
    notes: choice
      ? []
      : [
          'A model uses the states that it is given even where the traffic has fewer levels. With "auto" in place of the number, or that field left empty, the data decides.',
        ],
  }
}
