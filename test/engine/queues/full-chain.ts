import { Matrix, solve } from 'ml-matrix'

/**
 * MAP/PH/c/K the long way, sharing nothing with the solver: every worker is tracked by name, the balance equations
 * are solved as one dense system, and an admitted request's response time is uniformized.
 */
export function fullChain({ arrival: { D0, D1 }, service: { alpha, S }, servers, capacity }) {
  const exits = S.map((row) => -row.reduce((a, b) => a + b))
  const starts = (busy, server, rate) => alpha.map((share, k) => [busy.with(server, k), rate * share])
  function* serviceMoves(busy, waiting) {
    for (const [server, k] of busy.entries()) {
      if (k < 0) continue
      for (const l of alpha.keys()) if (l !== k) yield [busy.with(server, l), waiting, S[k][l]]
      if (waiting === 0) yield [busy.with(server, -1), 0, exits[k]]
      else for (const [next, rate] of starts(busy, server, exits[k])) yield [next, waiting - 1, rate]
    }
  }
  function* moves([phase, busy, waiting]) {
    for (const [next, left, rate] of serviceMoves(busy, waiting)) yield [[phase, next, left], rate]
    const free = busy.indexOf(-1)
    for (const j of D0.keys()) {
      if (j !== phase) yield [[j, busy, waiting], D0[phase][j]]
      if (free >= 0) for (const [next, rate] of starts(busy, free, D1[phase][j])) yield [[j, next, 0], rate]
      else yield [[j, busy, Math.min(capacity - servers, waiting + 1)], D1[phase][j]]
    }
  }
  const { states, edges } = explore([[0, Array(servers).fill(-1), 0]], moves)
  const balance = Matrix.zeros(states.length, states.length)
  for (const [from, to, rate] of edges) {
    balance.set(to, from, balance.get(to, from) + rate)
    balance.set(from, from, balance.get(from, from) - rate)
  }
  balance.setRow(0, Array(states.length).fill(1))
  const pi = solve(balance, Matrix.columnVector(states.map((_, i) => +(i === 0)))).to1DArray()
  const size = ([, busy, waiting]) => waiting + busy.filter((k) => k >= 0).length
  const rateOf = ([phase]) => D1[phase].reduce((a, b) => a + b)
  const expected = (of) => states.reduce((total, state, i) => total + pi[i] * of(state), 0)
  const admitted = expected((state) => (size(state) < capacity) * rateOf(state))

  // The marked request is [busy, waiting] until it starts, and then its own service phase.
  const own = (rate) => alpha.map((share, k) => [k, rate * share])
  function* markedMoves(state) {
    if (state === 'done') return
    if (typeof state === 'number') {
      yield ['done', exits[state]]
      for (const l of alpha.keys()) if (l !== state) yield [l, S[state][l]]
      return
    }
    for (const [next, left, rate] of serviceMoves(...(state as [number[], number])))
      yield* next.includes(-1) ? own(rate) : [[[next, left], rate]]
  }
  const entries = states.flatMap((state, i) => {
    const share = ((size(state) < capacity) * pi[i] * rateOf(state)) / admitted
    return state[1].includes(-1) ? own(share) : [[state.slice(1), share]]
  })
  const marked = explore(
    entries.map(([state]) => state),
    markedMoves,
  )
  function responseTail(t) {
    let vector = marked.states.map(() => 0)
    for (const [state, share] of entries) vector[marked.indexOf(state)] += share
    const pace = servers * Math.max(...S.map((row, k) => -row[k]))
    let tail = 0
    for (let n = 0, logWeight = -pace * t; n < 2 * pace * t + 60; logWeight += Math.log((pace * t) / ++n)) {
      tail += Math.exp(logWeight) * (1 - vector[marked.indexOf('done')])
      const next = [...vector]
      for (const [from, to, rate] of marked.edges) {
        next[from] -= (vector[from] * rate) / pace
        next[to] += (vector[from] * rate) / pace
      }
      vector = next
    }
    return tail
  }
  return {
    lossProbability: expected((state) => (size(state) === capacity) * rateOf(state)) / expected(rateOf),
    meanQueueLength: expected(size),
    meanResponse: expected(size) / admitted,
    queueTail: (x) => expected((state) => size(state) > x),
    responseTail,
  }
}

function explore(first, moves) {
  const [states, edges, places] = [[], [], new Map()]
  function indexOf(state) {
    const key = JSON.stringify(state)
    if (!places.has(key)) places.set(key, states.push(state) - 1)
    return places.get(key)
  }
  first.forEach(indexOf)
  for (const [from, state] of states.entries())
    for (const [next, rate] of moves(state)) if (rate > 0) edges.push([from, indexOf(next), rate])
  return { states, edges, indexOf }
}
