import type { EndpointNames, ResultNames } from '@shared/endpoint-names'
import { Refusal } from '@shared/refusal'
import { judge } from '@shared/studies/diff/gates'
import { comparedNames, pairByTemplate, type Pair } from '@shared/studies/diff/matching'
import { forBoth, sideNames } from '@shared/studies/diff/schema'
import type { Both, SideName, DiffAnswer, DiffSelection, DiffSettings } from '@shared/studies/diff/schema'
import { serverWarnings } from '@shared/studies/server/wording'
import type { Target } from '@shared/target'
import { capitalized } from '@shared/wording'
import { withWindowInSeconds } from '../clock-window'
import { serverWorkload } from '../server-workload'
import type { Study } from '../study'
import type { StudyContext, WorkloadHandle } from '../study-context'

interface Side extends WorkloadHandle {
  selection: DiffSelection
  names: ResultNames
}

/** A refusal says which side it is about. */
async function sideOf(context: StudyContext, name: SideName, settings: DiffSettings): Promise<Side> {
  try {
    const given = { ...settings[name], service: { kind: 'auto' } as const, seed: settings.seed }
    const { workload } = await withWindowInSeconds(context, { workload: given })
    const { traceId, node, server } = given
    const window = workload.window === 'auto' ? 'all' : workload.window
    const handle = await serverWorkload(context, { ...workload, window })
    return { ...handle, selection: { traceId, window, node, server }, names: await context.namesOfTrace(traceId) }
  } catch (error) {
    if (!(error instanceof Refusal) || context.signal.aborted) throw error
    throw new Refusal(`${capitalized(name)}: ${error.message[0].toLowerCase()}${error.message.slice(1)}`)
  }
}

function matchEndpoints({ before, after }: Both<Side>): { matching: DiffAnswer['matching']; pairs: Pair[] | null } {
  const { endpoints } = after.summary
  if (!endpoints?.length || !before.summary.endpoints?.length) return { matching: 'absent', pairs: null }
  if (before.selection.traceId === after.selection.traceId)
    return { matching: 'same-trace', pairs: endpoints.map((_, number) => forBoth(() => number)) }
  const [from, to] = [before.names.endpointNames, after.names.endpointNames]
  if (!from || !to) return { matching: 'unnamed', pairs: null }
  return { matching: 'template', pairs: pairByTemplate({ before: from, after: to }) }
}

function latencyTarget({ target }: DiffSettings): Target | null {
  if (!target) return null
  if (target.metric === 'loss' || target.limit === undefined)
    throw new Refusal('The headroom is compared against a latency; give a target such as p99=500ms.')
  return { ...target, limit: target.limit }
}

/** Each side's warnings about its log and about the server that was used. One that both have is given once. */
function warningsOf(sides: Both<Side>, { waitingFrom }: Pick<DiffAnswer, 'waitingFrom'>): string[] {
  const own = forBoth((side) => {
    const { summary, ref, info } = sides[side]
    const isUsed = waitingFrom === side || waitingFrom === 'each' || waitingFrom === 'none'
    return [
      ...summary.warnings,
      ...(ref.warning ? [ref.warning] : []),
      ...(isUsed && info.server ? serverWarnings(info.server) : []),
    ]
  })
  const shared = own.before.filter((warning) => own.after.includes(warning))
  const { before, after } = forBoth((side) => ({ ...sides[side].selection, ...sides[side].info.window }))
  const overlap = Math.min(before.end, after.end) - Math.max(before.start, after.start)
  return [
    ...(before.traceId === after.traceId && before.node === after.node && overlap > 0
      ? ['The two windows overlap, so the same requests are on both sides and a change looks smaller than it is.']
      : []),
    ...shared,
    ...sideNames.flatMap((side) =>
      own[side].filter((warning) => !shared.includes(warning)).map((warning) => `${capitalized(side)}: ${warning}`),
    ),
  ]
}

export const diffStudy: Study<'diff'> = {
  title: 'Compare before and after',
  async run(context, settings) {
    const target = latencyTarget(settings)
    const [before, after] = await Promise.all(sideNames.map((side) => sideOf(context, side, settings)))
    const sides = { before, after }
    const { matching, pairs } = matchEndpoints(sides)
    const inputs = forBoth((side) => {
      const { withColumns: rows, info } = sides[side]
      const { traceName, traceStart, traceZone, window, nodeName, peakHourRate } = info
      return {
        rows,
        learned: info.server,
        origin: { traceName, traceStart, traceZone, window, nodeName, peakHourRate },
      }
    })
    const compared = await context.memoizedTask(
      'studyDiff',
      { ...inputs, pairs, target, seed: settings.seed },
      context.report,
    )
    const serverGiven = sideNames.some((side) => settings[side].server?.kind ?? settings[side].server?.size)
    const answer = { ...compared, matching, serverGiven, warnings: warningsOf(sides, compared) }
    const namesOf = (key: keyof ResultNames): EndpointNames =>
      comparedNames(
        answer,
        forBoth((side) => sides[side].names[key]),
      )
    context.logNames = { endpointNames: namesOf('endpointNames'), kept: namesOf('kept') }
    const [from, to] = [before.info.traceName, after.info.traceName]
    return {
      name: (matching === 'same-trace' || from === to ? `Change within ${from}` : `Change from ${from} to ${to}`).slice(
        0,
        200,
      ),
      settings: { ...settings, before: before.selection, after: after.selection },
      result: { ...answer, gates: settings.failIf.map((condition) => judge(condition, answer, settings.strict)) },
    }
  },
}
