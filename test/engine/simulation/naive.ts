/** A slow simulator with no heaps and no recursions: it rescans every request at every event. */
import { cancelled, rejected } from '@main/engine/simulation/requests'
import { sizeOf } from '@shared/server'

/**
 * `traffic` has `arrivals`, or else `starts` and `think` for closed users. Its `actions`, in order of their time `at`,
 * each `cancel` a request or `add`, `drain` or `lose` a node. Returns each request's latency.
 */
export function naiveLatencies({ limit, nodes, balancer, queueLimit, nodeSizes, nodeSpeeds }, traffic) {
  const { work, outside, classes, think } = traffic
  const position = limit.position ?? 'first'
  const steps = { first: ['work', 'outside'], last: ['outside', 'work'], loop: ['work', 'outside', 'answer'] }[position]
  const discipline = limit.kind === 'cores' ? 'ps' : (limit.discipline ?? 'fcfs')
  let sizes = Array.from({ length: nodes }, (_, node) => nodeSizes?.[node] ?? sizeOf(limit))
  if (balancer === 'shared') sizes = [sizes.reduce((a, b) => a + b)]
  let open = Array.from({ length: nodes }, (_, node) => node)
  const actions = [...(traffic.actions ?? [])]
  const latencies = Array.from(work, () => NaN)
  const due = [...(traffic.arrivals ?? traffic.starts)]
  let jobs = []
  let now = 0
  let sent = 0
  let turn = 0
  let lastPlace = -1

  const stepOf = (job) => steps[job.step]
  function end(job, latency) {
    latencies[job.k] = latency
    jobs = jobs.filter((other) => other !== job)
    if (think) due.push(now + think[job.k])
  }
  function nextStep(job) {
    const step = steps[job.step + 1]
    const working = jobs.filter((other) => other.node === job.node && stepOf(other) === 'work').length
    if (!step) return end(job, now - job.arrival)
    if (step === 'work' && working >= sizes[job.node] + (queueLimit ?? Infinity)) return end(job, rejected)
    const left = { work: work[job.k] / (nodeSpeeds?.[job.node] ?? 1), outside: outside[job.k], answer: 0 }[step]
    Object.assign(job, { step: job.step + 1, left, turn: turn++, begun: 0 })
  }
  function chooseNode() {
    if (balancer === 'shared') return traffic.nodes?.[sent] ?? 0
    const inTurn = open.map((_, i) => (lastPlace + 1 + i) % open.length)
    const connections = (place) => jobs.filter((job) => job.node === open[place]).length
    if (balancer === 'least-connections') inTurn.sort((a, b) => connections(a) - connections(b))
    return traffic.nodes?.[sent] ?? open[(lastPlace = inTurn[0])]
  }
  function act({ cancel, add, drain, lose }) {
    for (const job of jobs.filter(({ k, node }) => k === cancel || node === lose)) end(job, cancelled)
    open = [...open.filter((node) => node !== (drain ?? lose)), ...(add === undefined ? [] : [add])]
    if (balancer === 'shared') sizes = [open.length * sizeOf(limit)]
    else if (add !== undefined) sizes[add] ??= sizeOf(limit)
  }

  const rank = (job) => ({ fcfs: 0, ps: 0, srpt: job.left, priority: classes[job.k] })[discipline]
  while (sent < work.length || jobs.length > 0) {
    for (const job of jobs) job.rate = stepOf(job) === 'outside' ? 1 : 0
    sizes.forEach((size, node) => {
      const queue = jobs.filter((job) => job.node === node && stepOf(job) !== 'outside')
      queue.sort((a, b) => (limit.preemptive ? 0 : b.begun - a.begun) || rank(a) - rank(b) || a.turn - b.turn)
      const places = discipline === 'ps' ? (size * (limit.threads ?? Infinity)) / sizeOf(limit) : size
      const begun = limit.preemptive ? 0 : queue.filter((job) => job.begun).length
      const active = queue.slice(0, Math.max(places, begun))
      for (const job of active)
        Object.assign(job, { rate: discipline === 'ps' ? Math.min(1, size / active.length) : 1, begun: 1 })
    })
    const moving = jobs.filter(({ rate }) => rate > 0)
    const untilArrival = sent < work.length ? Math.min(...due) - now : Infinity
    const untilEnds = moving.map(({ left, rate }) => left / rate)
    const untilAction = (actions[0]?.at ?? Infinity) - now
    const elapsed = Math.min(untilArrival, untilAction, ...untilEnds)
    now += elapsed
    for (const job of moving) job.left -= elapsed * job.rate
    if (untilEnds.includes(elapsed)) nextStep(moving[untilEnds.indexOf(elapsed)])
    else if (elapsed === untilAction) act(actions.shift())
    else {
      due.splice(due.indexOf(Math.min(...due)), 1)
      const job = { node: chooseNode(), k: sent++, arrival: now, step: -1 }
      jobs.push(job)
      nextStep(job)
    }
  }
  return latencies
}
