/**
 * What the first page rests on. A project may hold studies of several windows and servers; the page takes its figures
 * from one of them, and says of every other study how its inputs differ.
 */
import type { EndpointNames } from '@shared/endpoint-names'
import { traceIn } from '@shared/provenance'
import { learnedText } from '@shared/selection-text'
import { isKind, type Item } from '@shared/studies'
import { inputsOf, workloadOf, type StudyInputs } from '@shared/studies/inputs'
import type { ServerAnswer } from '@shared/studies/server/schema'
import { summaryOf } from '@shared/studies/server/summary'
import { listed, sentences } from '@shared/wording'

export interface Footing {
  /** The item whose log, window and server the page describes. */
  lead: Item
  /** The trace that it was made from, if the project still holds it. */
  trace: Item<'trace'> | null
  /** Null unless a server was learned from the log's durations. */
  server: ServerAnswer | null
  /** The lead's traffic, and the server as it was learned, before any change that the lead made to it. */
  inputs: StudyInputs | null
  /** The capacity plan that gives the headroom. */
  plan: Item<'capacity'> | null
  /** With no analysis, learned server or plan to tell of: the latest study, whose answer then opens the page. */
  subject: Item | null
  names: EndpointNames
  /** The items of the report, and those that they were made from. */
  all: Item[]
}

/** Whether an item's answer is the server itself, which the story tells in its own words. */
export const describesLog = ({ kind }: Item): boolean => kind === 'comparison' || kind === 'server'

function serverOf(item: Item): ServerAnswer | null {
  if (isKind(item, 'server')) return item.result
  if (isKind(item, 'comparison')) return item.result.server ?? null
  const { server: learned, known = {} } = workloadOf(item) ?? {}
  return learned ? { ...summaryOf(learned), learned, known, curve: null, supposed: [], log: null } : null
}

/** The inputs of `item` that are not those of the lead, each null where they are the same. */
function differences(
  { lead, inputs: base, all }: Footing,
  item: Item,
): { traffic: string | null; server: string | null } {
  const own = inputsOf(item)
  if (!own) return { traffic: null, server: null }
  const [traffic, server] = [own.traffic.join(', '), own.server.join(', ')]
  const sameTrace = traceIn(all, item)?.id === traceIn(all, lead)?.id
  const sameLog = sameTrace && own.traffic[0] === base?.traffic[0]
  const otherTraffic = sameLog
    ? `another window or node (${own.traffic.slice(1).join(', ')})`
    : `other traffic (${traffic})`
  return {
    traffic: !base ? traffic : sameTrace && traffic === base.traffic.join(', ') ? null : otherTraffic,
    server: !base ? server : server === base.server.join(', ') ? null : `another server (${server})`,
  }
}

/** False for a study with the same inputs as the first page. */
export function restsOnSentence(footing: Footing, item: Item, name = 'This'): string | false {
  if (item.kind === 'trace') return item.id !== footing.trace?.id && `This is another log, ${item.name}.`
  if (!footing.inputs && item === footing.subject) return false
  const { traffic, server } = differences(footing, item)
  const parts = sentences(traffic, server)
  return parts.length > 0 && `${name} rests on ${listed(parts)}.`
}

/** Whether a plan leaves the server as its inputs describe it. */
const changesNothing = ({ result: { plan } }: Item<'capacity'>): boolean =>
  plan.speed === 1 &&
  plan.room === null &&
  !plan.endpoint &&
  (!plan.server || (plan.nodes ?? 1) === 1 || plan.balancer === plan.server.balancer)

/**
 * The latest plan with the lead's inputs. Where the log shows no limit, a plan for the same traffic may supply the
 * workers or service times that the log lacks, as it then contradicts nothing.
 */
function planFor(footing: Footing, items: Item[]): Item<'capacity'> | null {
  const plans = items
    .filter((item) => isKind(item, 'capacity'))
    .filter((plan) => changesNothing(plan) && !differences(footing, plan).traffic)
  const same = plans.filter((plan) => !differences(footing, plan).server)
  const learned = footing.server?.learned
  if (learned && !learned.bound) return same.at(-1) ?? null
  // Stated service times would give another latency than the one that the log measured.
  const fitting = learned ? plans.filter(({ result }) => result.plan.server) : plans
  const isDefinite = ({ result }: Item<'capacity'>): boolean =>
    !result.plan.workersSupposed && !result.assumed?.serviceTime
  return fitting.findLast(isDefinite) ?? same.at(-1) ?? null
}

/** Null when no item of the report describes a log. */
export function footingOf(chosen: Item[], all: Item[], names: Record<number, EndpointNames> = {}): Footing | null {
  const items = chosen.toSorted((a, b) => a.id - b.id)
  const studies = items.filter(({ kind }) => kind !== 'model')
  const lead =
    studies.findLast((item) => describesLog(item) && serverOf(item)) ??
    studies.findLast(describesLog) ??
    studies.findLast((item) => isKind(item, 'capacity') && workloadOf(item)) ??
    studies.findLast(serverOf) ??
    studies.findLast(({ kind }) => kind === 'trace')
  if (!lead) return null
  const traceId = traceIn(all, lead)?.id
  const trace = all.filter((item) => isKind(item, 'trace')).find(({ id }) => id === traceId) ?? null
  const [server, own] = [serverOf(lead), inputsOf(lead)]
  const inputs = own && server ? { ...own, server: [learnedText(server.learned, server.known)] } : own
  const footing = { lead, trace, server, inputs, plan: null, subject: null, names: names[lead.id] ?? null, all }
  const plan = isKind(lead, 'trace') ? null : planFor(footing, items)
  const subject =
    plan || describesLog(lead) ? undefined : studies.findLast((item) => traceIn(all, item) && item.kind !== 'trace')
  return { ...footing, plan, subject: subject ?? null }
}
