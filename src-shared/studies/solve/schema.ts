/** The solve study: a Scenario, solved as written. Its result is the Result of `../../scenario`. */
import { z } from 'zod'
import { scenarioSchema } from '../../scenario'

export const solveSettingsSchema = z.object({ scenario: scenarioSchema })
