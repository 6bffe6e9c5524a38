/**
 * JMeter's results, as CSV or XML. As JMeter is shipped, timeStamp is a sample's start; elapsed is in milliseconds.
 */
import { shareOf, type Reading, type TextFormat } from '../format'
import { bindTable, type Binding } from '../tables/bind'
import type { FieldSpec } from '../tables/field-spec'
import { delimitedReader } from '../tables/delimited'
import { findTable, type DelimitedTable } from '../tables/find-table'
import { isInside, isTransaction, sampleFilter, statusOf, type Placed } from './jmeter-samples'

const spec: FieldSpec = {
  fields: {
    time: 'timeStamp',
    duration: 'elapsed',
    size: 'bytes',
    status: 'responseCode',
    path: 'label',
    endpoint: 'label',
    users: 'allThreads',
    thread: 'threadName',
  },
  loadGenerator: 'jmeter',
  timestampMarks: 'start',
  durationUnit: 'ms',
}

const defaultNames = 'timeStamp elapsed label responseCode responseMessage threadName dataType success'.split(' ')

/** The table, with JMeter's default columns named if the file has no header; null if it is not JMeter's. */
function jmeterTable(head: string[]): DelimitedTable | null {
  const table = findTable(head)
  const { named, names, sample } = table
  if (named) {
    const spelled = names.map((name) =>
      [...defaultNames, 'bytes', 'allThreads'].find(
        (own) => own.toLowerCase() === name.toLowerCase().replace(/[ _-]/g, ''),
      ),
    )
    const isOwn = ['timeStamp', 'elapsed', 'label'].every((name) => spelled.includes(name))
    return isOwn ? { ...table, names: names.map((name, c) => spelled[c] ?? name) } : null
  }
  if (shareOf(sample, (row) => /^\d+$/.test(row[1] ?? '') && /^(true|false)$/i.test(row[7] ?? '')) < 0.8) return null
  // Later versions put failureMessage before the bytes.
  const rest = shareOf(sample, (row) => /^\d+$/.test(row[8] ?? '')) > 0.8 ? ['bytes'] : ['failureMessage', 'bytes']
  const own = names.map((name, c) => [...defaultNames, ...rest][c] ?? name)
  // Since version 3.1, sentBytes, grpThreads and allThreads follow, and then at least three more.
  if (rest.length === 2 && own.length >= 16) own[12] = 'allThreads'
  return { ...table, named: true, names: own }
}

/** Reads a sample that was held back, as from its own line. */
function readAt(ownLine: number, fields: string[], binding: Binding, reading: Reading): void {
  const { line } = reading
  reading.line = ownLine
  binding.read(fields)
  reading.line = line
}

export const jmeter: TextFormat = {
  id: 'jmeter',
  score: (head) => (jmeterTable(head) ? 0.96 : 0),
  open(head, reading) {
    const table = jmeterTable(head) ?? findTable(head)
    const path =
      table.names.includes('URL') && table.sample.some((row) => row[table.names.indexOf('URL')].includes('/'))
    // Samplers that were left with their default name are told apart by their URLs.
    const isUnnamed = shareOf(table.sample, (row) => row[table.names.indexOf('label')] === 'HTTP Request') > 0.5
    const binding = bindTable(table, reading, {
      ...spec,
      fields: { ...spec.fields, path: path ? 'URL' : 'label', endpoint: path && isUnnamed ? 'URL' : 'label' },
    })
    const filter = sampleFilter(reading)
    const [time, elapsed, label, code, message, thread, , success] = defaultNames.map((name) =>
      table.names.indexOf(name),
    )
    /** The latest sample that is inside no other. */
    let whole: Placed | null = null
    /** A row waits for the next, which shows whether it has parts. */
    let held: { fields: string[]; placed: Placed; line: number; isSubResult: boolean } | null = null
    function settle(hasParts: boolean): void {
      if (!held) return
      const { fields, isSubResult } = held
      if (code >= 0) fields[code] = statusOf(fields[code] ?? '', fields[success] ?? '', reading)
      if (filter.keeps({ message: fields[message] ?? '', hasParts, isSubResult }))
        readAt(held.line, fields, binding, reading)
    }
    const reader = delimitedReader(
      table,
      { ...binding, end: () => (settle(false), binding.end(), filter.end()) },
      reading,
      (fields) => {
        const placed = {
          label: fields[label] ?? '',
          thread: fields[thread] ?? '',
          start: Number(fields[time]),
          elapsed: Number(fields[elapsed]),
        }
        const isSubResult = whole !== null && isInside(placed, whole)
        settle(
          isSubResult && held !== null && (held.placed === whole || placed.label.startsWith(`${held.placed.label}-`)),
        )
        held = { fields: [...fields], placed, line: reading.line, isSubResult }
        if (!isSubResult) whole = isTransaction(fields[message] ?? '') ? null : placed
      },
    )
    return { ...reader, independent: false }
  },
}

const maxNesting = 100
const sampleTag = /^\s*<(?:httpSample|sample) /
const sampleEnd = /<\/(?:httpSample|sample)>/
const attributes = {
  timeStamp: 'ts',
  elapsed: 't',
  bytes: 'by',
  responseCode: 'rc',
  label: 'lb',
  message: 'rm',
  allThreads: 'na',
  threadName: 'tn',
}
const attributePatterns = Object.values(attributes).map((name) => new RegExp(` ${name}="([^"]*)"`))
const attributesOf = (line: string): string[] => attributePatterns.map((pattern) => pattern.exec(line)?.[1] ?? '')

/**
 * JMeter writes each sample's opening tag on a line of its own, so no XML parser is needed. A sample with
 * others inside it (a page with its resources, or a redirect) totals them, as a transaction does.
 */
export const jmeterXml: TextFormat = {
  id: 'jmeter-xml',
  score: (head) => (head.some((line) => line.includes('<testResults')) ? 0.96 : 0),
  open(head, reading) {
    const sample = head.filter((line) => sampleTag.test(line)).map(attributesOf)
    const binding = bindTable({ names: Object.keys(attributes), named: true, sample }, reading, spec)
    const filter = sampleFilter(reading)
    /** For each sample that has not been closed, whether it is a transaction. */
    const outer: boolean[] = []
    let open: { fields: string[]; line: number; isSubResult: boolean } | null = null
    function settle(hasParts: boolean): void {
      if (!open) return
      const { fields, line, isSubResult } = open
      if (filter.keeps({ message: fields[5], hasParts, isSubResult })) readAt(line, fields, binding, reading)
      open = null
    }
    return {
      layout: binding.layout,
      read(line) {
        const opens = sampleTag.test(line)
        // A tag that is cut short would never be closed, and all later samples would pass for its parts.
        if (opens && !line.includes('>')) return reading.skip('its sample is cut short')
        if (opens) {
          settle(true)
          const fields = attributesOf(line)
          fields[3] = statusOf(fields[3], / s="(\w+)"/.exec(line)?.[1] ?? '', reading)
          open = { fields, line: reading.line, isSubResult: outer.includes(false) }
          if (outer.length < maxNesting) outer.push(isTransaction(fields[5]))
        }
        if (line.includes('<testResults')) outer.length = 0
        if (!sampleEnd.test(line) && !(opens && line.trimEnd().endsWith('/>'))) return
        settle(false)
        outer.pop()
      },
      end: () => (settle(false), binding.end(), filter.end()),
    }
  },
}
