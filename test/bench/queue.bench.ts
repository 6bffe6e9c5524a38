import { toMap, toPh } from '@main/engine/models/convert'
import { implicitMean } from '@main/engine/models/implicit-ph'
import { hyperErlang } from '@main/engine/models/ph'
import { solveMapPh1 } from '@main/engine/queues/map-ph-1'
import { responseAtLoad } from '@main/engine/queues/model-curves'
import { Random } from '@main/engine/simulation/random'
import { momentOf, randomMap, randomPh, rateOf } from '../support/models'
import { atLeast, figure, megabytes, milliseconds, seconds } from './harness'
import { butoolsQueue } from './peers'

export default {
  name: 'MAP/PH/1 at 160 x 4 phases, dense matrices, load 0.8',
  async run() {
    const random = new Random(1)
    const [arrival, shape] = [randomMap(random, 160), randomPh(random, 4)]
    const speed = (rateOf(arrival) * momentOf(shape, 1)) / 0.8
    const service = { ...shape, S: shape.S.map((row) => row.map((rate) => rate * speed)) }
    let meanResponse = 0
    const took = await seconds(() => (meanResponse = implicitMean(solveMapPh1(toMap(arrival), toPh(service)).response)))
    figure('mean response time, one core', milliseconds(took))
    const small = toMap(randomMap(random, 32))
    for (const phases of [5, 10, 20, 40]) {
      const erlang = hyperErlang([1], [phases], [phases])
      figure(
        `mean and p99 at 32 x ${phases} phases`,
        milliseconds(await seconds(() => responseAtLoad(small, erlang, 0.8))),
      )
    }
    const peer = butoolsQueue(arrival, service)
    if (!peer) return figure('BuTools', 'not installed, so there is no ratio')
    figure('BuTools, every core', `${milliseconds(peer.seconds)}, ${megabytes(peer.peakBytes)}`)
    figure('  Caudal against it', ...atLeast(peer.seconds / took, 3))
    figure('  relative difference of the two answers', Math.abs(meanResponse / peer.meanResponse - 1).toExponential(0))
  },
}
