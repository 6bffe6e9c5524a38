/** What an import found, in numbers and sentences. */
import { formatLabels } from '@shared/import-settings'
import { leastSure, type Interpretation } from '@shared/interpretation'
import type { Clock, Column, TraceSummary } from '@shared/trace'
import { formatCount, formatPercent, formatSeconds } from '@shared/units'
import { counted } from '@shared/wording'
import type { Arranged } from './arrange'
import type { Builder, FilePart } from './builder'
import { maxUpstreams } from './upstreams'
import { standardZone } from './values/calendar'
import { noZoneAssumption } from './values/dates'

const variantLabels: Record<string, string> = { gaps: 'Interarrival times', timestamps: 'Timestamps', counts: 'Counts' }

export function formatsOf(parts: FilePart[]): { format: string; formatLabel: string } {
  const names = (name: (part: FilePart) => string): string => [...new Set(parts.map(name))].join(', ')
  return {
    format: names(({ format, layout }) => layout.variant ?? format),
    formatLabel: names(({ format, layout }) => variantLabels[layout.variant ?? ''] ?? formatLabels[format]),
  }
}

/** That of the first file whose reading is the least sure. */
export function interpretationOf(parts: FilePart[]): Interpretation | null {
  const all = parts.flatMap(({ layout }) => layout.interpretation ?? [])
  const lowest = leastSure(all.map(({ confidence }) => confidence))
  return all.find(({ confidence }) => confidence === lowest) ?? null
}

/** Counts the rows from `from` on for each of the names that `column` indexes. */
function tallied(names: string[], column: Column | undefined, from: number): { name: string; records: number }[] {
  if (!column) return []
  const groups = names.map((name) => ({ name, records: 0 }))
  for (let k = from; k < column.length; k++) groups[column[k]].records++
  return groups
}

/** Says what was done with requests that share a timestamp. `fromEnds`: the arrivals are end times minus durations. */
function tiesAssumption({ tick, tied, spread }: Clock, isCounts: boolean, fromEnds: boolean): string[] {
  const done = {
    cascade: 'they are spread over their tick at random, as bursty as the traffic is over longer periods',
    uniform: 'they are spread over their tick uniformly at random',
    batch: 'they are kept as batches',
  }
  const found = isCounts
    ? 'Only counts are known, so the times of requests within an interval are made up'
    : `The clock ticks every ${formatSeconds(tick)} and ${formatPercent(tied)} of the requests share a timestamp`
  const effect = fromEnds && spread !== 'batch' ? ', so each arrival is known only to within a tick' : ''
  return spread ? [`${found}; ${done[spread]}${effect} (--ties).`] : []
}

/** Warnings that only the whole file can give cause for. */
function importWarnings(
  { tally, length, assumptions, firstSkipped, parts, measures, details, settings, connections }: Builder,
  { columns, records, countInterval }: Arranged,
): string[] {
  const warnings = []
  const share = tally.skipped / (tally.skipped + tally.filtered + length)
  if (share > 0) {
    const [{ file, line, reason }] = firstSkipped
    warnings.push(
      `${formatCount(tally.skipped)} of the lines (${formatPercent(share)}) could not be read, first line ${formatCount(line)} of "${file}", because ${reason}.`,
    )
  }
  if (tally.hourBack > 0 && tally.hourBack <= 2 * parts.length && assumptions.has(noZoneAssumption))
    warnings.push(
      'The timestamps step back by an hour, as local time does in autumn; if so, name the zone with --zone.',
    )
  if (!countInterval && records > length) {
    warnings.push(
      `The log is a sample: its ${formatCount(length)} rows stand for ${formatCount(records)} requests. The others are copies of the logged ones at made-up times, so rates hold and bursts do not; to count only the rows, give --column weight=none.`,
    )
  }
  if (connections.records > 0) {
    warnings.push(
      `Left out as no work for the server: ${counted(connections.records, 'long-lived connection')} (status 101, as a WebSocket has), open for up to ${formatSeconds(connections.maxDuration)}; to study them, give --only status=101.`,
    )
  }
  const untimed = length - tally.timed
  if (columns.durations && tally.timed < 0.9 * length)
    warnings.push(`${counted(untimed, 'request')} ${untimed === 1 ? 'has' : 'have'} no logged duration.`)
  for (const [name, { absent }] of measures)
    if (absent > 0) warnings.push(`"${name}" has no number in ${formatCount(absent)} of the rows, which count as zero.`)
  if (details.hasTooManyUpstreams && settings.columns?.node) {
    warnings.push(
      `The node column has over ${formatCount(maxUpstreams)} different values, so it was left out; choose a column that names machines.`,
    )
  }
  return warnings
}

export function summarize(builder: Builder, arranged: Arranged): TraceSummary {
  const { tally, parts } = builder
  const { columns, records, span, clock, gapScv } = arranged
  const { times } = parts[0].layout
  const firstRow = times === 'gaps' ? 1 : 0
  const marksEnd = parts.some(({ layout }) => layout.timestampMarks === 'end')
  const noSpan = records === 1 ? 'There is only one record.' : 'All the records have the same time.'
  const isWeighted = !arranged.countInterval && records > builder.length
  const ofSample = 'The log is a sample of the requests.'
  const reasons = {
    ...(isWeighted && { interarrival: ofSample, totalBytes: ofSample, totalDuration: ofSample }),
    ...(span === 0 && { rate: noSpan, interarrival: noSpan }),
    ...(arranged.countInterval && { interarrival: 'Counts do not show how the interarrival times vary.' }),
    ...(tally.sized === 0 && { totalBytes: 'The file has no sizes.' }),
    ...(tally.timed === 0 && { totalDuration: 'The file has no durations.' }),
    ...(times !== 'dates' && { start: 'The file has no dates.' }),
  }
  return {
    ...formatsOf(parts),
    records,
    skipped: tally.skipped,
    outOfOrder: tally.outOfOrder,
    span,
    rate: span > 0 ? records / span : null,
    totalBytes: tally.sized > 0 && !isWeighted ? tally.bytes : null,
    totalDuration: tally.timed > 0 && !isWeighted ? tally.duration : null,
    interarrival: {
      mean: span > 0 ? span / (arranged.countInterval ? records : columns.times.length - 1) : null,
      scv: gapScv,
    },
    reasons,
    warnings: [...builder.warnings, ...importWarnings(builder, arranged)],
    filtered: tally.filtered,
    duplicates: tally.duplicates,
    connections: builder.connections.records > 0 ? builder.connections : null,
    firstSkipped: builder.firstSkipped,
    start: times === 'dates' ? (new Date(1000 * (builder.origin + arranged.zero)).toJSON() ?? null) : null,
    ...(times === 'dates' && builder.settings.zone && { zone: standardZone(builder.settings.zone) }),
    clock,
    stamp: marksEnd ? 'end' : 'start',
    interpretation: interpretationOf(parts),
    durationTick: columns.durations ? 1 / builder.durationScale : null,
    loadGenerator: parts.map(({ layout }) => layout.loadGenerator).find(Boolean) ?? null,
    countInterval: arranged.countInterval,
    ...((isWeighted || parts.some(({ layout }) => layout.isPartial)) && { sampled: { logged: builder.length } }),
    nodes: tallied(builder.nodeNames, columns.nodes, firstRow),
    ...arranged.details.summary,
    classes: tallied(builder.selection.classNames, columns.classes, firstRow),
    has: { sizes: columns.sizes !== undefined, durations: columns.durations !== undefined },
    measures: arranged.countInterval ? [] : [...builder.measures].map(([name, { total }]) => ({ name, total })),
    assumptions: [
      ...builder.assumptions,
      ...(clock
        ? tiesAssumption(clock, arranged.countInterval !== null, marksEnd && columns.durations !== undefined)
        : []),
    ],
    activity: null,
    profile: null,
  }
}
