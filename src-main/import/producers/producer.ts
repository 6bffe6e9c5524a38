/** A program whose log Caudal knows: how to recognise its lines, and what its documentation says of their fields. */
import type { FormatId, Role } from '@shared/import-settings'
import type { FieldSpec } from '../tables/field-spec'
import type { DelimitedTable } from '../tables/find-table'
import type { JsonObject } from '../tables/json-objects'

/** A field that is worked out from others. A source that the file lacks is given as "". */
export interface DerivedField {
  from: string[]
  value(...texts: string[]): string
}

export interface ProducerFacts extends Omit<FieldSpec, 'fields'> {
  /** Its name for --input-format. Several entries may share one, such as a program's text and JSON logs. */
  id: FormatId
  /** Where the producer documents the fields. */
  docs: string
  /** For each role its field, or several names of which the first that has values is taken. If absent, they are guessed. */
  fields?: Partial<Record<Role, string | string[]>>
  /** Further fields, by the names under which `fields` may use them. */
  derived?: Record<string, DerivedField>
  /** Absent only if the producer leaves it open. */
  timestampMarks?: 'start' | 'end'
  /** What every user of this log should know, such as that it holds only a sample of the requests. */
  caveat?: string
  /** The log leaves out some requests, and does not say how many. */
  isPartial?: boolean
}

/** Lines cut by a regular expression. A group that is named after a role takes it, unless `fields` says otherwise. */
export interface TextProducer extends ProducerFacts {
  kind: 'text'
  pattern: RegExp
  /** The producer's other lines, which are no requests and are not counted as skipped. */
  ignore?: RegExp
}

/** Delimited text with a header that has all the names in `signature`, in any letter case. */
export interface TableProducer extends ProducerFacts {
  kind: 'table'
  signature: string[]
  /** For a header that is written in a way of its own. */
  tableOf?(head: string[]): DelimitedTable
  /** Whether a row is a request. `cell` gives a column's text by its name. */
  isRequest?(cell: (name: string) => string): boolean
}

/** One record on each line, as JSON, LTSV or logfmt. Nested keys are joined with dots. */
export interface JsonProducer extends ProducerFacts {
  kind: 'json'
  /** The keys that a request has, or a test of one. Other records are passed over. */
  signature: string[] | ((object: JsonObject) => boolean)
  /** For LTSV or logfmt. */
  parse?(line: string): JsonObject | null
  /** Moves a value that lies in an array to where a key can name it. */
  reshape?(object: JsonObject): JsonObject
}

export type Producer = TextProducer | TableProducer | JsonProducer
