/** Chooses how a capacity answer is told, by what is known of the server. */
import type { EndpointNames } from '../../endpoint-names'
import type { Presentation } from '../../presentation'
import { withEndpointName } from '../../target'
import { presentQueueCapacity, presentQueueWhatIf } from './present-queue'
import { presentRelative } from './present-relative'
import { presentOnServer } from './present-server'
import { targetsOf, type CapacityAnswer, type WhatIf } from './schema'

function told(result: CapacityAnswer | WhatIf, names?: EndpointNames): Presentation {
  const learned = result.plan.server && result.workload?.server
  if (learned) return presentOnServer(result, learned, names)
  if (result.assumed?.serviceTime) return presentRelative(result)
  return 'highest' in result ? presentQueueCapacity(result) : presentQueueWhatIf(result)
}

export function presentCapacity(result: CapacityAnswer | WhatIf, names?: EndpointNames): Presentation {
  const [target, ...otherTargets] = targetsOf(result.plan).map((each) => withEndpointName(each, names))
  return told({ ...result, plan: { ...result.plan, target, otherTargets } }, names)
}
