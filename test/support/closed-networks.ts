/**
 * The exact throughput and mean latency of users who think and then visit one station of `workers` workers, from the
 * birth-and-death chain of the number at the station. It holds for exponential work, or any work under sharing.
 */
export function finiteSource(users, workers, work, think) {
  const weights = [1]
  for (let n = 1; n <= users; n++)
    weights.push((weights[n - 1] * (users - n + 1) * work) / (think * Math.min(n, workers)))
  const average = (f) => weights.reduce((sum, weight, n) => sum + weight * f(n), 0) / weights.reduce((a, b) => a + b)
  const throughput = average((n) => Math.min(n, workers)) / work
  return { throughput, meanLatency: average((n) => n) / throughput }
}

/** Exact mean value analysis of users who think and then visit one of `nodes` single workers, chosen at random. */
export function meanValueAnalysis(users, nodes, work, think) {
  let result = { throughput: 0, meanLatency: 0 }
  for (let n = 1; n <= users; n++) {
    const meanLatency = work * (1 + (result.throughput * result.meanLatency) / nodes)
    result = { throughput: n / (think + meanLatency), meanLatency }
  }
  return result
}
