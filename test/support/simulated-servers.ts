/**
 * Seeded servers whose truth is known, to test the learner on. They are played by a plain event loop of their own, and
 * have much that the learner's models lack: a stage in the middle of a request, time before a pool, endpoints with
 * different shares at the limit, pauses, and slowness that follows the daily cycle.
 */
import type { ServerLog } from '@main/engine/server/log'
import { Random } from '@main/engine/simulation/random'

export interface Design {
  kind: 'pool' | 'cores' | 'stage' | 'none'
  /** Workers, cores or stage servers on each node. Without a limit, it only sets the traffic. */
  size: number
  position: 'first' | 'middle' | 'last' | 'loop'
  nodes: number
  balancer: 'round-robin' | 'random' | 'least-connections'
  /** One stage serves all the nodes, as a database does. */
  sharedStage: boolean
  utilization: number
  /** Seconds at the limit. */
  meanWork: number
  /** The mean time outside the limit, as a multiple of the mean work. */
  outsideRatio: number
  outside: 'constant' | 'network' | 'by-endpoint' | 'proportional'
  shape: 'lognormal' | 'exponential' | 'steady' | 'pareto' | 'cached'
  sigma: number
  endpoints: number
  traffic: 'poisson' | 'bursty' | 'daily' | 'batches'
  trouble: 'none' | 'slow-period' | 'slow-dependency' | 'wander' | 'slow-at-peak' | 'pauses'
  logging: 'milliseconds' | 'microseconds' | 'seconds' | 'sampled' | 'dirty'
  requests: number
}

interface Request {
  at: number
  endpoint: number
  before: number
  work: number
  after: number
}

export function randomDesign(seed: number): Design {
  const random = new Random(seed, 1)
  const any = <T>(...choices: T[]): T => choices[random.below(choices.length)]
  const between = (low: number, high: number) => low * (high / low) ** random.uniform()
  const kind = any<Design['kind']>(
    'pool',
    'pool',
    'pool',
    'cores',
    'cores',
    'stage',
    'stage',
    'stage',
    'none',
    'none',
    'none',
  )
  const position = kind === 'stage' ? any<Design['position']>('first', 'middle', 'last', 'loop') : 'middle'
  const nodes = any(1, 1, 1, 1, 1, 2, 3, 6)
  const sizes = {
    pool: Math.round(between(1, 96)),
    cores: any(1, 1, 2, 2, 4, 8),
    stage: position === 'loop' ? 1 : any(1, 1, 1, 2, 3, 5, 10, 20),
    none: Math.round(between(1, 64)),
  }
  const ratios = { pool: any(0.01, 0.03, between(0.05, 1)), cores: between(0.03, 2), stage: between(0.5, 8), none: 0.5 }
  return {
    kind,
    size: sizes[kind],
    position,
    nodes,
    balancer: any('round-robin', 'round-robin', 'random', 'least-connections'),
    sharedStage: kind === 'stage' && position !== 'loop' && nodes > 1 && random.uniform() < 0.5,
    utilization: 0.08 + 0.6 * random.uniform(),
    meanWork: between(0.008, 0.3),
    outsideRatio: ratios[kind],
    outside:
      kind === 'pool' ? any('constant', 'network') : any('network', 'by-endpoint', 'by-endpoint', 'proportional'),
    shape: any('lognormal', 'lognormal', 'lognormal', 'exponential', 'steady', 'pareto', 'cached'),
    sigma: between(0.3, 1.1),
    endpoints: any(1, 3, 3, 8, 40),
    traffic: any('poisson', 'bursty', 'bursty', 'daily', 'batches'),
    trouble:
      kind === 'none'
        ? any('none', 'slow-period', 'slow-period', 'wander', 'slow-at-peak', 'pauses')
        : any('none', 'none', 'none', 'none', 'slow-period', 'slow-dependency', 'wander', 'pauses'),
    logging: any(
      'milliseconds',
      'milliseconds',
      'milliseconds',
      'milliseconds',
      'milliseconds',
      'microseconds',
      'microseconds',
      'dirty',
      'seconds',
      'sampled',
    ),
    requests: any(2000, 5000, 8000, 8000),
  }
}

/** A time with mean 1. */
function drawShape({ shape, sigma }: Design, random: Random): number {
  const logNormal = (spread: number) => Math.exp(spread * random.normal() - spread ** 2 / 2)
  if (shape === 'exponential') return random.exponential()
  if (shape === 'steady') return logNormal(0.1)
  if (shape === 'pareto') return (1.2 / 2.2) * random.uniform() ** (-1 / 2.2)
  if (shape === 'cached') return (random.uniform() < 0.7 ? 0.25 : 2.75) * logNormal(0.3)
  return logNormal(sigma)
}

const cycle = (progress: number) => 1 - 0.5 * Math.cos(4 * Math.PI * progress)

function arrivalTimes({ traffic, requests }: Design, random: Random): number[] {
  let [at, fast, slow] = [0, 1, 1]
  return Array.from({ length: requests }, (_, k) => {
    if (traffic === 'bursty' && random.below(50) === 0) fast = Math.exp(0.35 * random.normal())
    if (traffic === 'bursty' && random.below(500) === 0) slow = Math.exp(0.15 * random.normal())
    if (traffic === 'daily') slow = cycle(k / requests)
    if (traffic === 'batches') fast = random.uniform() < 0.5 ? 20 : 0.5
    return (at += random.exponential() / (fast * slow))
  })
}

/** For each request in turn, how many times as long its work and its outside time take. */
function slowness({ trouble, requests }: Design, random: Random): (k: number) => [number, number] {
  const start = 0.8 * requests * random.uniform()
  const end = start + requests * 0.01 * 15 ** random.uniform()
  const factor = 1.5 + 2 * random.uniform()
  const memory = Math.exp(-1 / (100 * 10 ** random.uniform()))
  let level = 0
  return (k) => {
    const slow = k >= start && k < end ? factor : 1
    level = memory * level + 0.15 * Math.sqrt(1 - memory ** 2) * random.normal()
    if (trouble === 'slow-period') return [slow, slow]
    if (trouble === 'slow-dependency') return [1, slow]
    if (trouble === 'slow-at-peak') return [cycle(k / requests), cycle(k / requests)]
    return trouble === 'wander' ? [Math.exp(level), Math.exp(level)] : [1, 1]
  }
}

function requestsOf(design: Design, seed: number): Request[] {
  const random = new Random(seed, 2)
  const endpoints = Array.from({ length: design.endpoints }, (_, rank) => {
    const weight = Math.exp(0.8 * random.normal())
    return { frequency: 1 / (rank + 1), weight, outsideWeight: weight * Math.exp(0.25 * random.normal()) }
  })
  const total = endpoints.reduce((sum, { frequency }) => sum + frequency, 0)
  const slow = slowness(design, random)
  const drawn = arrivalTimes(design, random).map((at, k) => {
    let [endpoint, left] = [0, total * random.uniform()]
    while (endpoint < endpoints.length - 1 && (left -= endpoints[endpoint].frequency) > 0) endpoint++
    const work = endpoints[endpoint].weight * drawShape(design, random)
    const outside = {
      constant: 1,
      network: Math.exp(0.5 * random.normal()),
      'by-endpoint': endpoints[endpoint].outsideWeight * drawShape(design, random),
      proportional: work * Math.exp(0.2 * random.normal()),
    }[design.outside]
    const [slowWork, slowOutside] = slow(k)
    return { at, endpoint, work: work * slowWork, outside: outside * slowOutside }
  })
  const meanOf = (key: 'work' | 'outside') => drawn.reduce((sum, request) => sum + request[key], 0) / drawn.length
  const workScale = design.meanWork / meanOf('work')
  const outsideScale = (design.meanWork * design.outsideRatio) / meanOf('outside')
  const timeScale = drawn.length / (design.utilization * maxRateOf(design)) / drawn.at(-1)!.at
  return drawn.map(({ at, endpoint, work, outside }) => {
    const middle = design.outside === 'constant' ? 0.5 : 0.3 + 0.4 * random.uniform()
    const first = { first: 0, loop: 0, middle, last: 1 }[design.position]
    const time = outside * outsideScale
    return { at: at * timeScale, endpoint, before: first * time, work: work * workScale, after: (1 - first) * time }
  })
}

export const maxRateOf = ({ size, nodes, sharedStage, meanWork }: Design) =>
  (size * (sharedStage ? 1 : nodes)) / meanWork

type Schedule = (time: number, action: (now: number) => void) => void
type Visit = (now: number, work: number, done: (now: number) => void) => void

function firstCome(servers: number, schedule: Schedule): Visit {
  const free = new Float64Array(servers)
  return (now, work, done) => {
    const server = free.indexOf(Math.min(...free))
    schedule((free[server] = Math.max(now, free[server]) + work), done)
  }
}

function sharing(cores: number, schedule: Schedule): Visit {
  const running: { left: number; done: (now: number) => void }[] = []
  let [since, version] = [0, 0]
  const speed = () => Math.min(1, cores / running.length)
  const change = (now: number, edit: () => void) => {
    for (const job of running) job.left -= (now - since) * speed()
    since = now
    edit()
    running.sort((a, b) => b.left - a.left)
    const planned = ++version
    if (running.length === 0) return
    schedule(now + Math.max(0, running.at(-1)!.left) / speed(), (then) => {
      if (planned === version) change(then, () => running.pop()!.done(then))
    })
  }
  return (now, work, done) => change(now, () => running.push({ left: work, done }))
}

/** Each request's latency and node, when the requests are sent `factor` times as fast. */
function play(design: Design, requests: Request[], factor: number, seed: number) {
  const random = new Random(seed, 3)
  const events: { time: number; action: (now: number) => void }[] = []
  const schedule: Schedule = (time, action) => {
    let place = events.length
    while (place > 0 && events[place - 1].time <= time) place--
    events.splice(place, 0, { time, action })
  }
  const runUntil = (time: number) => {
    while (events.length > 0 && events.at(-1)!.time <= time) {
      const event = events.pop()!
      event.action(event.time)
    }
  }
  const limits = Array.from({ length: design.nodes }, (): Visit => {
    if (design.kind === 'none') return (now, work, done) => schedule(now + work, done)
    return (design.kind === 'cores' ? sharing : firstCome)(design.size, schedule)
  })
  // A pause, such as a garbage collection, holds back every answer until it ends.
  const pauseEvery = requests.at(-1)!.at / factor / 12.5
  const pause = design.trouble === 'pauses' ? Math.min(5 * design.meanWork, (pauseEvery * factor) / 40) : 0
  const connections = new Array(design.nodes).fill(0)
  const latencies = new Float64Array(requests.length)
  const nodes = new Uint16Array(requests.length)
  requests.forEach(({ at, before, work, after }, k) => {
    runUntil(at / factor)
    let node = design.balancer === 'random' ? random.below(design.nodes) : k % design.nodes
    if (design.balancer === 'least-connections')
      while (connections[node] > Math.min(...connections)) node = (node + 1) % design.nodes
    connections[(nodes[k] = node)]++
    const visit = limits[design.sharedStage ? 0 : node]
    const answer = (now: number) => {
      connections[node]--
      latencies[k] = now + Math.max(0, pause - ((now + pauseEvery / 2) % pauseEvery)) - at / factor
    }
    const comeBack = (now: number) => (design.position === 'loop' ? visit(now, 0, answer) : answer(now))
    schedule(at / factor + before, (now) => visit(now, work, (then) => schedule(then + after, comeBack)))
  })
  runUntil(Infinity)
  return { latencies, nodes }
}

/** What the server's log would hold. Its timestamps mark the end of a request, as nginx's do. */
function logOf(design: Design, requests: Request[], played: ReturnType<typeof play>, seed: number): ServerLog {
  const random = new Random(seed, 4)
  const durationResolution = design.logging === 'microseconds' ? 1e-6 : 1e-3
  const timestampResolution = design.logging === 'seconds' ? 1 : durationResolution
  const kept = design.logging === 'sampled' ? [0.1, 0.25, 0.5][random.below(3)] : 1
  const floor = (time: number, tick: number) => Math.floor(time / tick) * tick
  const lines = requests.flatMap(({ at, endpoint }, k) => {
    const end = at + played.latencies[k]
    const duration = floor(end, durationResolution) - floor(at, durationResolution)
    const stamp = design.logging === 'seconds' ? Math.floor(end) + random.uniform() : floor(end, durationResolution)
    const line = { at: stamp - duration, duration, endpoint, node: played.nodes[k], status: 200 }
    const dirt = design.logging === 'dirty' ? random.uniform() : 1
    if (dirt < 0.01) return [{ ...line, duration: NaN }]
    if (dirt < 0.03) return [line, { ...line, duration: 0, status: 502 }]
    if (dirt < 0.032) return [line, { ...line, duration: 600 * random.uniform(), status: 101 }]
    return random.uniform() < kept ? [line] : []
  })
  lines.sort((a, b) => a.at - b.at)
  return {
    arrivals: Float64Array.from(lines, ({ at }) => at - lines[0].at),
    durations: Float64Array.from(lines, ({ duration }) => duration),
    endpoints: Uint8Array.from(lines, ({ endpoint }) => endpoint),
    nodes: Uint16Array.from(lines, ({ node }) => node),
    statuses: Uint16Array.from(lines, ({ status }) => status),
    timestampResolution,
    durationResolution,
  }
}

/** The server's log at today's traffic, and the latency that the same requests meet when they are sent faster. */
export function simulatedServer(design: Design, seed: number) {
  const requests = requestsOf(design, seed)
  return {
    requests,
    log: logOf(design, requests, play(design, requests, 1, seed), seed),
    truthAt(factor: number) {
      const sorted = play(design, requests, factor, seed).latencies.sort()
      return { mean: sorted.reduce((a, b) => a + b) / sorted.length, p99: sorted[Math.ceil(0.99 * sorted.length) - 1] }
    },
  }
}

/** A pool of four workers with nothing unusual, for tests to vary. */
export const plainDesign: Design = {
  kind: 'pool',
  size: 4,
  position: 'middle',
  nodes: 1,
  balancer: 'round-robin',
  sharedStage: false,
  utilization: 0.4,
  meanWork: 0.04,
  outsideRatio: 0.02,
  outside: 'constant',
  shape: 'lognormal',
  sigma: 0.5,
  endpoints: 3,
  traffic: 'bursty',
  trouble: 'none',
  logging: 'milliseconds',
  requests: 4000,
}

/** Whether a predicted range holds a value. An end of null is unbounded. */
export const covers = ({ range: [low, high] }, value: number) =>
  (low ?? Infinity) <= value && value <= (high ?? Infinity)
