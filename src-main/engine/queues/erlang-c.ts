/** Erlang's C formula: the probability that a request waits in M/M/c, by the recursion for Erlang's B. */
export function waitProbability(workers: number, utilization: number): number {
  let blocked = 1
  for (let k = 1; k <= workers; k++) blocked = 1 / (1 + k / (workers * utilization * blocked))
  return blocked / (1 - utilization * (1 - blocked))
}
