/**
 * JMeter's results, as CSV or XML. As JMeter is shipped, timeStamp is a sample's start; elapsed is in milliseconds.
 * A Transaction Controller adds a row that totals the samples inside it.
 */
import { formatCount } from '@shared/units'
import { shareOf, type Reading, type TextFormat } from '../format'
import { bindTable, type FieldSpec } from '../tables/bind'
import { delimitedReader } from '../tables/delimited'
import { findTable, type DelimitedTable } from '../tables/find-table'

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

/** Decides whether a row counts, and at the end warns of totals that were counted beside their parts. */
function transactionFilter(reading: Reading): { keeps(message: string, hasParts?: boolean): boolean; end(): void } {
  const choice = reading.settings.transactions
  let totals = 0
  let others = 0
  return {
    keeps(message, hasParts = false) {
      const isTotal = hasParts || message.startsWith('Number of samples in transaction')
      if (isTotal) totals++
      else others++
      const kept = choice === (isTotal ? 'only' : 'drop') || (choice ?? 'all') === 'all'
      if (!kept) reading.countFiltered()
      return kept
    },
    end() {
      if (choice || totals === 0 || others === 0) return
      reading.warn(
        `${totals === 1 ? 'One row is the total of a transaction, and was counted beside the samples in it; leave it' : `${formatCount(totals)} rows are the totals of transactions, and were counted beside the samples in them; leave them`} out with --transactions drop.`,
      )
    },
  }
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
    const [filter, message] = [transactionFilter(reading), table.names.indexOf('responseMessage')]
    const reader = delimitedReader(table, binding, reading, (fields) => {
      if (filter.keeps(fields[message] ?? '')) binding.read(fields)
    })
    return { ...reader, end: () => (reader.end?.(), filter.end()) }
  },
}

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
    const filter = transactionFilter(reading)
    let open: { fields: string[]; line: number } | null = null
    function settle(hasParts: boolean): void {
      if (!open) return
      const { line } = reading
      reading.line = open.line
      if (filter.keeps(open.fields[5], hasParts)) binding.read(open.fields)
      reading.line = line
      open = null
    }
    return {
      layout: binding.layout,
      read(line) {
        const opens = sampleTag.test(line)
        if (opens) {
          settle(true)
          open = { fields: attributesOf(line), line: reading.line }
        }
        if (sampleEnd.test(line) || (opens && line.trimEnd().endsWith('/>'))) settle(false)
      },
      end: () => (settle(false), binding.end(), filter.end()),
    }
  },
}
