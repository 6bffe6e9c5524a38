import type { Role, TimeUnit } from '@shared/import-settings'
import type { LoadGenerator } from '@shared/trace'
import type { DurationField } from '../guess/duration-fields'

/** What a format's documentation says of its fields. Whatever it leaves out is guessed. */
export interface FieldSpec {
  fields?: Partial<Record<Role, string>>
  timestampMarks?: 'start' | 'end'
  /** `timestampMarks` is only what is usual for this producer, so the data may overrule it. */
  timestampVaries?: boolean
  /** Without `timestampMarks`: the logarithm of the odds that timestamps mark starts. */
  startWeight?: number
  /** The lines were written as the requests ended, and are no export that may have been sorted. */
  isWrittenLive?: boolean
  /** For a format that leaves the duration's field open: adjusts a field's weights by what is usual in it. */
  reweigh?(field: DurationField): DurationField
  durationUnit?: TimeUnit
  timeUnit?: TimeUnit
  /** Timestamps without a zone are known to be in UTC. */
  isUtc?: boolean
  /** The format has no field for the node, but its users may add one, which is then looked for by its name. */
  mayHaveNode?: boolean
  loadGenerator?: LoadGenerator
}
