/** Makes a format of a producer's entry. */
import { roles } from '@shared/import-settings'
import { namesColumnsByPlace, shareOf, specificFormatScore, type TextFormat } from '../format'
import { patternReader } from '../tables/by-pattern'
import { delimitedReader } from '../tables/delimited'
import { findTable } from '../tables/find-table'
import { jsonReader, jsonScore, objectIn, valueAt, type JsonObject } from '../tables/json-objects'
import { bindProducer, columnNamed } from './bind-producer'
import type { JsonProducer, Producer, TableProducer, TextProducer } from './producer'

function textFormat(producer: TextProducer): TextFormat {
  const { id, pattern, ignore } = producer
  const fields = { ...Object.fromEntries(roles.map((role) => [role, role])), ...producer.fields }
  return {
    id,
    score(head, settings) {
      if (namesColumnsByPlace(settings) && !settings.format) return 0
      const lines = ignore ? head.filter((line) => pattern.test(line) || !ignore.test(line)) : head
      return specificFormatScore(shareOf(lines, (line) => pattern.test(line)))
    },
    open: (head, reading) =>
      patternReader(
        head,
        reading,
        { pattern, ignore },
        "it does not have the fields of the log's other lines",
        (table) => bindProducer(table, reading, { ...producer, fields }),
      ),
  }
}

function tableFormat(producer: TableProducer): TextFormat {
  const { id, signature, isRequest, tableOf = findTable } = producer
  return {
    id,
    score(head) {
      const { names } = tableOf(head)
      return signature.every((name) => columnNamed(names, name) >= 0) ? 0.96 : 0
    },
    open(head, reading) {
      const table = tableOf(head)
      const keeps = (row: string[]): boolean => isRequest?.((name) => row[columnNamed(table.names, name)] ?? '') ?? true
      const binding = bindProducer({ ...table, sample: table.sample.filter(keeps) }, reading, producer)
      return delimitedReader(
        table,
        binding,
        reading,
        isRequest && ((row) => (keeps(row) ? binding.read(row) : undefined)),
      )
    },
  }
}

function jsonFormat(producer: JsonProducer): TextFormat {
  const { id, signature, fields = {}, derived = {} } = producer
  const paths = Array.isArray(signature) ? signature.map((key) => key.split('.')) : []
  const isRequest = Array.isArray(signature)
    ? (object: JsonObject) => paths.every((path) => valueAt(object, path) !== undefined)
    : signature
  const { parse: parseLine = objectIn, reshape } = producer
  const parse = (line: string): JsonObject | null => {
    const object = parseLine(line)
    return object && reshape ? reshape(object) : object
  }
  const keys = [...Object.values(fields).flat(), ...Object.values(derived).flatMap(({ from }) => from)]
  return {
    id,
    score: (head) => jsonScore(head, isRequest, parseLine),
    open: (head, reading) =>
      jsonReader(head, reading, {
        isRequest,
        parse,
        keys: keys.filter((key) => !(key in derived)),
        bind: (table) => bindProducer(table, reading, producer),
      }),
  }
}

export function producerFormat(producer: Producer): TextFormat {
  if (producer.kind === 'text') return textFormat(producer)
  return producer.kind === 'table' ? tableFormat(producer) : jsonFormat(producer)
}
