/** The solve study: a Scenario, solved as written. Its result is the Result of `../../scenario`. */
import { z } from 'zod'
import { positive } from '../../distributions'
import { fullScenarioSchema } from '../../scenario/classes'

export const solveSettingsSchema = z.object({
  scenario: fullScenarioSchema,
  /** For a scenario that was made from a saved model: that model, and the rate and mean service time it was scaled to. */
  fromModel: z.object({ modelId: z.int(), rate: positive, meanService: positive }).optional(),
})
