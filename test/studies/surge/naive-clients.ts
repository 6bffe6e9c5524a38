/** A second simulator of clients that time out and retry, on a pool with exponential work. It shares no code with the first. */
import { Random } from '@main/engine/simulation/random'

/** One run from an empty server, with a list of events that is sorted again at each step. Returns the failure share. */
function naiveRun(
  { traffic, changes: [change], workers, meanService, horizon, timeout, retries = 0, ...rest },
  random,
) {
  const { backoff = 0, jitter, retryBudget, cancelAbandoned, backlog = Infinity } = rest
  const savings = retryBudget ? Math.max(10, 10 * retryBudget * traffic.rate) : Infinity
  const events = []
  const at = (time, act) => events.splice(events.findLastIndex((event) => event.time <= time) + 1, 0, { time, act })
  let queue = []
  let tokens = savings
  let now = 0
  const total = { sent: 0, failed: 0, open: 0 }

  function serve() {
    for (const attempt of queue.slice(0, workers).filter(({ begun }) => !begun)) {
      attempt.begun = true
      at(now + attempt.request.work, () => (leave(attempt), end(attempt, true)))
    }
  }
  function leave(attempt) {
    queue = queue.filter((other) => other !== attempt)
    serve()
  }
  function end(attempt, succeeded) {
    const { request } = attempt
    if (attempt.ended) return
    attempt.ended = true
    if (!succeeded && request.retried < retries && tokens >= 1) {
      tokens--
      return at(now + backoff * 2 ** request.retried++ * (jitter ? random.uniform() : 1), () => send(request))
    }
    total.open -= request.counts
    if (!succeeded) total.failed += request.counts
  }
  function send(request) {
    const attempt = { request }
    if (queue.length >= workers + backlog) return end(attempt, false)
    queue.push(attempt)
    serve()
    at(now + timeout, () => (cancelAbandoned && leave(attempt), end(attempt, false)))
  }
  // Arrivals are thinned from a Poisson stream at the highest rate.
  function arrive() {
    at(now + random.exponential() / (traffic.rate * change.factor), arrive)
    if (!(now >= change.from && now < change.from + change.duration) && random.uniform() > 1 / change.factor) return
    const counts = +(now <= horizon)
    total.sent += counts
    total.open += counts
    tokens = Math.min(savings, tokens + (retryBudget ?? 0))
    send({ work: meanService * random.exponential(), retried: 0, counts })
  }

  at(random.exponential() / (traffic.rate * change.factor), arrive)
  while (now <= horizon || total.open > 0) {
    const { time, act } = events.shift()
    now = time
    act()
  }
  return { ...total, inFlight: queue.length }
}

export function naiveRuns(settings, runs) {
  const random = new Random(11)
  const all = Array.from({ length: runs }, () => naiveRun(settings, random))
  const total = (field) => all.reduce((sum, run) => sum + run[field], 0)
  return { failureShare: total('failed') / total('sent'), inFlight: all.map(({ inFlight }) => inFlight) }
}
