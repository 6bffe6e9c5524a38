/** Summarises a fitted control-state model for display: each state's rate, share of time and mean duration. */
import type { ControlStates, StateTimeline } from '@shared/studies/fit/schema'
import { rowSums, toRows } from '../../linalg/matrix'
import { range, sum } from '../../linalg/vector'
import type { ControlChain } from './build'
import type { ControlHmm } from './hmm-pass'
import type { Slots } from './slots'
import { meanSojourn } from './train'

export function describeStates(
  hmm: ControlHmm,
  { stateOf, shares, rates }: ControlChain,
  slotWidth: number,
): Omit<ControlStates, 'widthsTried'> {
  const count = hmm.rates.length
  const totals = rowSums(hmm.P)
  return {
    slotWidth,
    states: range(0, count).map((i) => ({
      rate: rates[stateOf.indexOf(i)] / slotWidth,
      share: sum(shares.filter((_, pair) => stateOf[pair] === i)),
      meanSojourn: count > 1 ? meanSojourn(hmm, i) * slotWidth : null,
    })),
    transitions: toRows(hmm.P).map((row, i) => row.map((share) => (count > 1 ? share / totals[i] : 0))),
  }
}

/** The maximum number of slots drawn in the timeline. */
const timelinePoints = 1500

/**
 * Evenly spaced slots with their states. Each has the mean rate up to the next one shown, over the slots of its own state
 * alone: the others would blur the states together.
 */
export function stateTimeline({ width, values, symbols }: Slots, decoded: Uint8Array, start: number): StateTimeline {
  const stride = Math.ceil(symbols.length / timelinePoints)
  const shown = range(0, Math.floor(symbols.length / stride)).map((i) => i * stride)
  const rounded = (value: number): number => Number(value.toPrecision(7))
  function meanCount(first: number): number {
    const alike = range(first, first + stride).filter((slot) => decoded[slot] === decoded[first])
    return sum(alike.map((slot) => values[symbols[slot]])) / alike.length
  }
  return {
    times: shown.map((slot) => rounded(start + (slot + 0.5) * width)),
    rates: shown.map((slot) => rounded(meanCount(slot) / width)),
    states: shown.map((slot) => decoded[slot]),
  }
}
