import { aggregate } from '@main/engine/fitting/aggregation'
import { binExponentials } from '@main/engine/fitting/bin-exponentials'
import { forwardBackwardPlain } from '@main/engine/fitting/forward-backward/plain'
import { multiply } from '@main/engine/linalg/matrix'
import { toMap } from '@main/engine/models/convert'
import { withRate } from '@main/engine/models/map'
import { Random } from '@main/engine/simulation/random'
import { randomMap } from '../support/models'
import { seconds } from './harness'

/** Times one forward-backward pass of a MAP(6) over `gaps`, in plain loops: a yardstick for other work. */
export async function plainPass(gaps) {
  const trace = aggregate(gaps, { method: 'logarithmic', bins: 300 })
  const map = withRate(toMap(randomMap(new Random(1), 6)), 1)
  const chain = {
    order: 6,
    matrices: multiply(binExponentials(map.D0, trace.means).stack, map.D1).data,
    initial: new Float64Array(6).fill(1 / 6),
  }
  const time = (repeats) => seconds(() => forwardBackwardPlain(chain, trace.sequence), repeats)
  return { trace, map, seconds: await time(7), time }
}
