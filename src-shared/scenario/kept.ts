/** What a model keeps of the Scenario that it was read from, so that an export can give it back. */
import { z } from 'zod'
import { fullScenarioSchema, type FullScenario } from './classes'

/** Only the fields that were given. `arrival` and `service` are here only if the model's own cannot stand for them. */
export type KeptScenario = Partial<FullScenario>

const withoutDefault = (field: z.ZodType): z.ZodType =>
  field instanceof z.ZodDefault || field instanceof z.ZodPrefault ? (field.unwrap() as z.ZodType) : field

export const keptScenarioSchema = z.object(
  Object.fromEntries(
    Object.entries(fullScenarioSchema.shape).map(([key, field]) => [key, withoutDefault(field).optional()]),
  ),
) as unknown as z.ZodType<KeptScenario>

/**
 * The fields that describe the queue, each with its name in a sentence, or false if it changes nothing. The other fields
 * say how to solve the queue.
 */
const descriptions = {
  servers: ({ servers = 1 }) => servers > 1 && `the ${servers} workers ("servers")`,
  capacity: ({ capacity }) => typeof capacity === 'number' && `the limit of ${capacity} in the system ("capacity")`,
  feedback: ({ feedback = 0 }) => feedback > 0 && 'the requests that join the queue again ("feedback")',
  discipline: ({ discipline = 'fcfs' }) => discipline !== 'fcfs' && `the scheduling policy ("discipline")`,
  classes: ({ classes }) => classes !== undefined && 'the classes of request ("classes")',
  arrival: ({ arrival }) => arrival !== undefined && 'the class of each arrival ("mmap"), so the classes are merged',
  service: ({ service }) =>
    service !== undefined &&
    (service.kind === 'map'
      ? 'the correlation of service times, so they are independent'
      : 'each class\'s own service times ("by-class"), so all have their mixture'),
  batchSizes: ({ batchSizes = [] }) =>
    batchSizes.slice(1).some((weight) => weight > 0) && 'the batches ("batchSizes"), so each counts as one request',
  schedule: ({ schedule = [] }) => schedule.length > 0 && 'the changes of rate ("schedule")',
  sources: ({ sources = [] }) => sources.length > 0 && 'the added streams ("sources")',
} satisfies Partial<Record<keyof KeptScenario, (scenario: KeptScenario) => string | false>>

export type QueueField = keyof typeof descriptions
export const queueFields = Object.keys(descriptions) as QueueField[]

/** Those of `fields` that matter in this Scenario, as the end of a sentence; empty if none does. */
export const describeFields = (scenario: KeptScenario, fields: QueueField[]): string =>
  fields.flatMap((field) => descriptions[field](scenario) || []).join('; ')
