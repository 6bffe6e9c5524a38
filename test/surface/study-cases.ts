/** Studies that between them reach every kind, and the optional fields of each result. Add cases; never change one. */

const exponential = (rate) => ({ kind: 'exponential', rate })
export const mm1 = { arrival: exponential(8), service: exponential(16) }

const bursts = { kind: 'n-burst', sources: 2, phases: 2, alpha: 1.4, meanOn: 1, meanOff: 4, peakRate: 1 }
const heavy = { kind: 'boxma-cohen', nu: 1.5, s: 2 }
const at = { queueLengths: [0, 2], responseTimes: [0.1], waits: [0.1, 1000] }
const overTime = { ...mm1, capacity: 10, at: { queueLengths: [2], times: [0.5, 1] } }
const simulated = { method: 'simulation', simulation: { requests: 5000 } }

const scenarios = [
  { ...mm1, at },
  { ...mm1, at, servers: 2, capacity: 5 },
  { ...mm1, at, method: 'heavy-traffic' },
  { ...mm1, at: { queueLengths: [0, 2] }, capacity: 10, method: 'diffusion' },
  { ...mm1, at, ...simulated },
  { ...mm1, at, ...simulated, discipline: 'priority', classes: { shares: [1, 1] } },
  overTime,
  { ...overTime, method: 'diffusion' },
  { ...overTime, ...simulated },
  { arrival: exponential(1), service: heavy, at },
  { arrival: bursts, service: heavy, at: { waits: [1] } },
  { arrival: { ...bursts, peakRate: 2 }, service: heavy },
]

const exportFormats = 'json scenario matlab python r jmt trace gaps k6 jmeter gatling csv'.split(' ')

/** `run(kind, settings)` gives the finished item. Paths are relative to the folder of the logs. */
export async function runStudies(run) {
  const labelled = { measures: ['tokens'], classes: [{ name: 'api', rule: { path: '/api/*' } }], classBy: 'method' }
  const imports = [
    { files: ['timed.csv'], ...labelled },
    { files: ['timed.csv', 'node-b.csv'], nodes: true },
    { files: ['access.log'] },
    { files: ['counts.txt'], numbers: 'counts', interval: 1 },
    { files: ['gaps.txt'] },
    { files: ['paused.csv'] },
    { files: ['long.csv'], measures: ['tokens'] },
    { files: ['one.log'] },
  ]
  const traceIds = []
  for (const settings of imports) {
    await run('import-preview', settings)
    traceIds.push((await run('trace', settings)).id)
  }
  await run('import-preview', { files: ['timed.csv'], columns: { time: 'no such column' } })
  const [timed, nodes, access, counts, gaps, paused, long] = traceIds
  const select = (traceId, service) => ({ traceId, window: 'all', service })
  const workload = select(timed, { kind: 'columns', base: 0.002, terms: [{ column: 'tokens', perUnit: 0.001 }] })
  const dependent = { ...workload, traceId: long }
  const bySize = select(access, { kind: 'proportional', column: 'size' })
  const drawn = select(gaps, { kind: 'exponential', mean: 0.02 })
  const counted = select(counts, { kind: 'exponential' })

  const others = [select(paused, { kind: 'regressed' }), select(timed, { kind: 'duration' })]
  for (const each of [workload, dependent, bySize, drawn, counted, ...others]) await run('profile', { workload: each })
  await run('overview', { workload: select(timed, { kind: 'duration' }), filter: { statusClass: '2xx' } })
  await run('aggregation', { workload })
  await run('aggregation-comparison', { workload, spec: 'MMPP(2)', iterations: 2, loads: [0.5] })

  const options = { starts: 1, iterations: 3 }
  const modelId = (await run('model', { workload, spec: 'Poisson' })).id
  for (const spec of ['PH(2)', 'MAP(2)', 'MMPP(2,Hr2)', 'MAP(2,Cox2,Exp)', 'Calibrated'])
    await run('model', { workload: drawn, spec, options })
  await run('model', { workload: counted, spec: 'Poisson' })
  await run('model-means', { modelId })
  const given = [{ name: 'Slow', arrival: { kind: 'exponential', rate: 2 } }]
  await run('likelihood', { workload, modelIds: [modelId], given })
  const comparisonId = (await run('comparison', { workload, specs: ['Poisson', 'MMPP(2)'], options })).id
  // Counts have no interarrival times to fit a Coxian to, so that model is listed among the failures.
  await run('comparison', { workload: counted, specs: ['Poisson', 'MAP(2,Cox2,Exp)'], options })
  await run('comparison', { workload: drawn, specs: ['Poisson'] })
  await run('comparison', { workload: bySize, specs: ['Poisson'] })
  await run('queue-tails', { comparisonId, load: 0.5 })

  const p99 = (limit) => ({ metric: 'quantile', level: 0.99, limit })
  const loss = { metric: 'loss', limit: 0.001 }
  for (const kind of ['capacity', 'what-if']) {
    await run(kind, { workload: drawn, spec: 'Poisson', servers: 1, target: p99(0.5) })
    await run(kind, { laws: mm1, servers: 1, room: 5, target: loss })
    // No setup meets this target, and the planned traffic overloads the server.
    await run(kind, { laws: mm1, servers: 1, traffic: 3, target: p99(1e-9) })
  }
  await run('capacity', { workload: drawn, spec: 'Poisson', servers: 1, room: 5, target: { ...loss, limit: 0.01 } })
  await run('capacity', { workload: dependent, spec: 'Poisson', servers: 1, target: { ...p99(0.2), level: 0.9 } })
  await run('capacity', { workload: drawn, spec: 'MMPP(2)', servers: 1, target: p99(0.5) })

  await run('forecast', { workload: drawn, servers: 2, target: p99(0.5), growthRate: { change: 0.05, per: 'month' } })
  await run('server', { workload: { ...workload, server: { kind: 'pool', size: 2 } } })
  await run('diff', { before: { traceId: workload.traceId }, after: { traceId: drawn.traceId }, target: p99(0.5) })
  for (const each of [dependent, drawn]) await run('delay', { workload: each, load: 0.6 })
  for (const classes of ['labels', 'fastest']) await run('scheduling', { workload, servers: 1, load: 0.6, classes })
  await run('scheduling', { workload: dependent, servers: 2, load: 0.6, classes: [0.02] })
  for (const each of [dependent, drawn]) await run('simulation', { workload: each, servers: 1, load: 0.6 })
  await run('scheduling', { workload: drawn, servers: 1, load: 0.6 })
  await run('cluster', { workload: select(nodes, { kind: 'exponential', mean: 0.02 }) })

  const station = { workers: 2, backlog: 10, meanService: 0.1, serviceScv: 1, horizon: 30 }
  const changes = [{ kind: 'times', factor: 3, from: 5, duration: 5 }]
  await run('surge', { ...station, traffic: { kind: 'trace' }, workload: drawn })
  await run('surge', { ...station, traffic: { kind: 'model', modelId }, changes, method: 'per-phase' })
  await run('surge', { ...station, traffic: { kind: 'steady', rate: 8 }, changes, method: 'simulation' })

  const source = { kind: 'n-burst', arrival: bursts, service: heavy }
  await run('heavy-tails', { source, requests: 10_000, servicePhases: 2 })
  // These service times have no heavy tail.
  await run('heavy-tails', { source: { kind: 'trace' }, workload, servicePhases: 2 })
  const period = { location: 1, shape: 1.5 }
  const onOff = {
    kind: 'on-off',
    sources: 2,
    on: period,
    off: period,
    gap: { ...period, location: 0.5 },
    service: heavy,
  }
  await run('heavy-tails', { source: onOff, requests: 1000, servicePhases: 2 })
  await run('heavy-tails', {
    source: { kind: 'trace', load: 0.5, law: 'boxma-cohen' },
    workload: bySize,
    servicePhases: 2,
  })
  await run('heavy-tails', { source: { kind: 'trace', load: 0.5, tailIndex: 1.5 }, workload: drawn, servicePhases: 2 })

  for (const scenario of scenarios) await run('queue', { scenario })

  const lengths = { trace: { requests: 100 }, gaps: { requests: 100 } }
  for (const format of exportFormats) await run('export', { format, itemId: modelId, options: lengths[format] })
  await run('export', { format: 'json', itemId: modelId, path: 'exported.json' })
  await run('modelImport', { path: 'exported.json' })
  await run('report', { path: 'report.pdf', itemIds: [modelId] })
}
