/** One simulated station. Only the count is followed, for which a request that is fed back may as well stay in service. */
import type { Scenario } from '@shared/scenario'
import { RequestHeap } from '../../simulation/heaps'
import type { Random } from '../../simulation/random'
import type { Sampler } from '../../simulation/sampling'
import type { ArrivalStream } from './arrival-streams'

export interface Feed {
  tape: ArrivalStream
  speed: number
}

export class SimulatedStation {
  now = 0
  length = 0
  arrived = 0
  refused = 0
  private readonly finishes = new RequestHeap()

  constructor(
    private readonly scenario: Scenario,
    private readonly service: Sampler,
    private readonly random: Random,
  ) {}

  /** Lets requests in that are not counted as arrivals. */
  admit(count: number): void {
    while (this.finishes.size < Math.min(this.scenario.servers, this.length + count)) this.serve()
    this.length += count
  }

  /** The same station on a clock that starts now. */
  copy(): SimulatedStation {
    const copy = new SimulatedStation(this.scenario, this.service, this.random)
    const finishes = []
    for (; this.finishes.size > 0; this.finishes.pop()) finishes.push(this.finishes.leastKey)
    for (const finish of finishes) for (const { finishes } of [this, copy]) finishes.push(0, finish - this.now)
    this.now = 0
    copy.length = this.length
    return copy
  }

  run(feeds: Feed[], until: number): void {
    const { finishes } = this
    const { servers, capacity } = this.scenario
    for (;;) {
      let [first, gap] = [-1, until - this.now]
      for (let k = 0; k < feeds.length; k++) {
        const wait = feeds[k].tape.wait / feeds[k].speed
        if (wait > gap) continue
        first = k
        gap = wait
      }
      for (const { tape, speed } of feeds) tape.wait = Math.max(0, tape.wait - gap * speed)
      const time = first < 0 ? until : Math.min(until, this.now + gap)
      while (finishes.size > 0 && finishes.leastKey <= time) {
        this.now = finishes.leastKey
        finishes.pop()
        if (--this.length >= servers) this.serve()
      }
      this.now = time
      if (first < 0) return
      const { tape } = feeds[first]
      tape.wait = tape.next()
      this.arrived++
      if (this.length === capacity) this.refused++
      else this.admit(1)
    }
  }

  private serve(): void {
    const { feedback } = this.scenario
    let finish = this.now + this.service()
    while (feedback > 0 && this.random.uniform() < feedback) finish += this.service()
    this.finishes.push(0, finish)
  }
}
