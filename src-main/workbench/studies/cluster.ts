import { Cancelled, Refusal } from '@shared/refusal'
import { numberedNodes } from '@shared/trace'
import type { TaskInput } from '../../jobs/tasks'
import { serverWorkload } from '../server-workload'
import type { Study } from '../study'

export const clusterStudy: Study<'cluster'> = {
  title: 'Study a cluster',
  async run(context, { workload: given, load, servers }) {
    const selection = { ...given, node: undefined }
    const { ref: merged, info } = await serverWorkload(context, selection)
    const { nodes: files, upstreamCount = 0, window } = info
    const names = files.length > 0 ? files : numberedNodes(upstreamCount)
    if (names.length < 2)
      throw new Refusal(
        'This trace is one stream, not a cluster; import one log for each node and keep the files apart as nodes, or a log with an upstream field.',
      )
    if (info.server) {
      const result = await context.task(
        'studyClusterOnServer',
        { workload: merged, names, load, servers },
        context.report,
      )
      return { name: `Cluster of ${result.nodes.length} nodes`, result }
    }
    if (servers !== undefined)
      throw new Refusal(
        'Without a server learned from logged durations, each node is one worker; leave out the number of workers.',
      )
    const nodes: TaskInput<'studyCluster'>['nodes'] = []
    const warnings: string[] = []
    for (const [node, name] of names.entries()) {
      context.report({ stage: 'Reading the nodes', fraction: 0 })
      try {
        // Each node has a seed of its own, or drawn service times would be the same on all.
        nodes.push({
          name,
          workload: (await context.workload({ ...selection, window, node, seed: selection.seed + node + 1 })).ref,
        })
      } catch (error) {
        if (error instanceof Cancelled || !(error instanceof Refusal)) throw error
        warnings.push(`${files.length > 0 ? 'The node ' : ''}${name} was left out. ${error.message}`)
      }
    }
    if (nodes.length < 2)
      throw new Refusal('Fewer than two nodes have enough requests in this window; use longer logs or a wider window.')
    const result = await context.task('studyCluster', { merged, nodes, load, seed: selection.seed }, context.report)
    return {
      name: `Cluster of ${nodes.length} nodes`,
      result: { ...result, warnings: [...warnings, ...result.warnings] },
    }
  },
}
