import { join } from 'node:path'
import { writeSample } from '@main/export/sample-file'
import { studies } from '@main/workbench/studies'

/** Fills the open project with an item of every kind that is kept, all from the generated sample. */
export async function fillWithEveryKind(workbench, folder, requests) {
  const run = (kind, settings) => (console.error(`Making a ${kind} ...`), workbench.run({ kind, settings }))
  const [log, ...nodes] = ['sample.log', 'node-a.log', 'node-b.log'].map((name) => join(folder, name))
  await writeSample({ path: log, requests })
  for (const [k, path] of nodes.entries()) await writeSample({ path, requests: 2000, seed: 2 + k })

  const workload = { traceId: (await run('trace', { files: [log] })).id, window: 'auto' }
  await run('server', { workload })
  const analysis = await run('comparison', { workload })
  const { items } = await workbench.project()
  const modelId = items.find(({ kind, name }) => kind === 'model' && name.startsWith(analysis.result.recommended)).id
  await run('capacity', { modelId })
  await run('forecast', { workload, growthRate: { change: 0.05, per: 'month' } })
  await run('likelihood', { workload, modelIds: [modelId] })
  await run('delay', { workload })
  const { traceId } = workload
  await run('diff', { before: { traceId }, after: { traceId, window: 'auto' } })
  await run('scheduling', { workload })
  await run('autoscale', { workload, traffic: 2 })
  await run('simulation', { workload, servers: 2 })
  await run('heavy-tails', { source: { kind: 'trace' }, workload })
  const changes = [{ kind: 'times', factor: 3, from: 10, duration: 30 }]
  await run('surge', { traffic: { kind: 'steady', rate: 60 }, changes, workers: 10, meanService: 0.1, backlog: 200 })
  await run('cluster', { workload: { traceId: (await run('trace', { files: nodes, nodes: true })).id } })
  const [arrival, service] = [1, 2].map((rate) => ({ kind: 'exponential', rate }))
  await run('queue', { scenario: { arrival, service } })

  // An imported model is kept as a model.
  const made = new Set(['modelImport', ...(await workbench.project()).items.map(({ kind }) => kind)])
  const missing = Object.keys(studies).filter((kind) => !studies[kind].transient && !made.has(kind))
  if (missing.length > 0) throw new Error(`Add these kinds to sample-project.ts: ${missing.join(', ')}.`)
}

/** Runs a script's `work`, which hands what it must undo to `after`, as a test would to `onTestFinished`. */
export async function withCleanup(work) {
  const undo = []
  try {
    await work((step) => undo.unshift(step))
  } finally {
    for (const step of undo) await step()
  }
}
