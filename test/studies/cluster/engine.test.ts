import { it } from 'vitest'
import { studyCluster } from '@main/engine/studies/cluster/cluster'
import { expectClose } from '../../support/expect'
import { erlangC, exponential } from '../../support/queues'
import { drawnWorkload } from '../../support/workloads'

const atLoad = (answer) => answer.loads.find(({ load }) => load === answer.load)

it("a cluster's mean is its nodes' M/M/1 means by their shares, and a shared queue is M/M/2", () => {
  const nodes = [7, 3].map((own, i) => ({
    name: `node ${i}`,
    workload: drawnWorkload(exponential(own), exponential(10), 60_000 * own, i),
  }))
  const merged = drawnWorkload(exponential(10), exponential(10), 600_000, 5)
  const at = atLoad(studyCluster({ merged, nodes }))
  const mean = 0.7 / (10 - 7) + 0.3 / (10 - 3)
  expectClose(at, { load: 0.7, replay: mean, heavyTraffic: mean, kingman: mean }, 0.03)
  expectClose(at.sharedQueue.mean, 0.1 + erlangC(2, 1) / 10, 0.02)
})
