/**
 * Searches the kinds and sizes of limit for those whose signature is nearest to the log's. A few sizes of each kind are
 * probed; then the neighbours of the best are tried, best first; and the finalists are fitted again with less noise.
 */
import type { KnownServer, OwnTimeSplit } from '@shared/learned-server'
import { singleNode, sizeOf, type Limit, type Server } from '@shared/server'
import { misfitOf, type Fit, type ShareFitter } from './fit-share'
import { countQuantile } from './timeline'

interface Family {
  /** A stage that comes first is a pool with time outside it, so one family serves for both. */
  shape: 'first' | 'middle' | 'last' | 'loop' | 'cores'
  size: number
  split: OwnTimeSplit
  /** Whether all nodes wait for one limit. */
  shared: boolean
}

const splits: OwnTimeSplit[] = ['independent', 'proportional', 'common-outside', 'common-work']
const sizes = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160, 200, 256, 320, 400, 512]

const maxFamilies = 48
const finalists = 7
export const finalReplicates = 6

function shapesFor({ kind, position }: KnownServer): Family['shape'][] {
  if (kind === 'stage') return position ? [position] : ['last', 'first', 'middle', 'loop']
  return kind === 'pool' ? ['first'] : kind === 'cores' ? ['cores'] : ['last', 'cores', 'first', 'middle', 'loop']
}

/** A stage in the middle of a request shows differently in the log, but has about the waits of one that comes last. */
const limitOf = ({ shape, size }: Family): Limit =>
  shape === 'cores'
    ? { kind: 'cores', cores: size }
    : { kind: 'stage', servers: size, position: shape === 'middle' ? 'last' : shape }

/** Twice the negative log of the prior: small sizes and the plain split are a little more likely. */
export const priorPenalty = ({ server, split }: Pick<Fit, 'server' | 'split'>): number =>
  Math.log(sizeOf(server.limit)) + (split === 'independent' ? 0 : 4)

const scoreOf = (fit: Fit): number => fit.distance + priorPenalty(fit)

/**
 * `layout` gives the nodes and the balancer. `hint` is a size to try, such as the likeliest count of workers.
 * `done` is told the share of the search that is over.
 */
export function searchLimits(
  fitter: ShareFitter,
  layout: Server,
  known: KnownServer,
  hint: number,
  done: (share: number) => void = () => {},
): { screened: Fit[]; finalists: Fit[] } {
  const { served, found, heavy } = fitter.surrogates.baseline
  const shapes = shapesFor(known)
  const mayShare = served.nodeCount > 1 && !known.nodes && !known.size && known.kind !== 'pool'
  const maxInFlight = Math.max(1, countQuantile(found, 0.995))
  const maxSize = (shared: boolean): number => maxInFlight * (shared ? layout.nodes : 1)
  const ladder = known.size ? [known.size] : [...new Set([...sizes, hint])].sort((a, b) => a - b)
  const isAllowed = ({ shape, size, split, shared }: Family): boolean =>
    shapes.includes(shape) &&
    (known.size ? size === known.size : size <= maxSize(shared) && (shape !== 'loop' || size === 1)) &&
    (!shared || (mayShare && shape !== 'loop')) &&
    (!split.startsWith('common') || heavy.includes(1))

  const tried = new Map<string, { family: Family; fit: Fit; expanded: boolean }>()
  const ranked = (): { family: Family; fit: Fit; expanded: boolean }[] =>
    [...tried.values()].sort((a, b) => scoreOf(a.fit) - scoreOf(b.fit))
  const attempt = (family: Family, near: Fit | undefined = ranked()[0]?.fit): void => {
    const key = `${family.shape} ${family.size} ${family.split} ${family.shared}`
    if (tried.has(key) || tried.size >= maxFamilies || !isAllowed(family)) return
    const server = family.shared ? singleNode(limitOf(family)) : { ...layout, limit: limitOf(family) }
    const start = { utilization: near?.last.utilization ?? 0.35, adjustment: near?.adjustment ?? fitter.baseAdjustment }
    const fit = fitter.fit({ server, midway: family.shape === 'middle', split: family.split }, start, {
      replicates: 1,
      rounds: near ? 4 : 8,
    })
    tried.set(key, { family, fit, expanded: false })
    done(tried.size / maxFamilies)
  }

  for (const size of known.size ? ladder : [1, 3, 10, 32, 100])
    for (const shape of shapes) {
      if (shape !== 'middle' || size <= 3) attempt({ shape, size, split: 'independent', shared: false })
      if (shape === 'last') attempt({ shape, size, split: 'independent', shared: true })
    }
  attempt({ shape: 'first', size: hint, split: 'independent', shared: false })
  for (;;) {
    const next = ranked()
      .slice(0, 4)
      .find(({ expanded }) => !expanded)
    if (!next) break
    next.expanded = true
    const { family, fit } = next
    const place = ladder.indexOf(family.size)
    for (const size of [ladder[place - 1], ladder[place + 1]]) if (size) attempt({ ...family, size }, fit)
    for (const shape of shapes) attempt({ ...family, shape }, fit)
    if (next === ranked()[0]) for (const split of splits) attempt({ ...family, split }, fit)
  }

  const screened = ranked().map(({ fit }) => fit)
  const refitted = screened
    .slice(0, finalists)
    .filter((fit) => scoreOf(fit) < 2 * scoreOf(screened[0]) + 20)
    .map((fit) =>
      fitter.fit(
        { ...fit, share: undefined },
        { ...fit, utilization: fit.last.wanted > 4 ? fit.utilization : fit.last.utilization },
        { replicates: finalReplicates, rounds: 2 },
      ),
    )
  // Where even the best fits badly, a difference in distance says less.
  const misfit = misfitOf(refitted.reduce((a, b) => (b.distance < a.distance ? b : a)))
  const tempered = (fit: Fit): number => fit.distance / misfit + priorPenalty(fit)
  return { screened, finalists: refitted.sort((a, b) => tempered(a) - tempered(b)) }
}
