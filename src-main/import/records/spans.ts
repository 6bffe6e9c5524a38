/**
 * Distributed traces. A request passes through several services and leaves many spans, so the requests are the server
 * spans of one service. The document arrives here with a span on each line, and after them the object that held them.
 */
import { isPlainName } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import type { Reading, Row, TextFormat } from '../format'
import { objectIn } from '../tables/json-objects'
import { addRequest, layoutOf, outcomeNote, sureScore } from './requests'
import { entryKinds, sourcesIn, spanIn, type Source, type Span } from './span-dialects'

/** The service is chosen when this many spans that could be requests have been read, or else at the end. */
const maxHeldSpans = 100_000
const listedServices = 8

type PlacedSpan = Span & { source: Source }

interface Choice {
  service: string
  entry: Span['entry']
}

/** The files of one import share a row, and keep to the service that the first of them chose. */
const choices = new WeakMap<Row, Choice>()

/** The services, first the one where most traces begin. One that serves nothing, such as a load generator, comes last. */
function servicesOf(spans: PlacedSpan[]): (Choice & { requests: number })[] {
  const byService = new Map<string, PlacedSpan[]>()
  for (const span of spans)
    if (!byService.get(span.source.service)?.push(span)) byService.set(span.source.service, [span])
  const services = [...byService].map(([service, own]) => {
    const rank = entryKinds.findIndex((kind) => own.some(({ entry }) => entry === kind))
    const requests = own.filter(({ entry }) => entry === entryKinds[rank])
    const roots = requests.filter(({ isRoot }) => isRoot).length
    return { service, rank, entry: entryKinds[rank], requests: requests.length, roots }
  })
  return services.sort((a, b) => a.rank - b.rank || b.roots - a.roots || b.requests - a.requests)
}

function choose(spans: PlacedSpan[], reading: Reading): Choice {
  const services = servicesOf(spans)
  // A service may be named after its host, which a project does not keep.
  const shown = (k: number): string =>
    isPlainName(services[k].service) ? `"${services[k].service}"` : `number ${k + 1}`
  const list = (places: number[]): string =>
    places
      .slice(0, listedServices)
      .map((k) => `${shown(k)} (${formatCount(services[k].requests)})`)
      .join(', ') + (places.length > listedServices ? ' and more' : '')
  const wanted = reading.settings.spanService ?? '1'
  const named = services.findIndex(({ service }) => service === wanted)
  const place = named >= 0 ? named : Number(wanted) - 1
  if (!(place in services))
    throw new Refusal(
      `"${reading.name}" has no requests to that service; with --span-service, choose one of ${list([...services.keys()])}.`,
    )
  const { entry, service } = services[place]
  const others = [...services.keys()].filter((k) => k !== place)
  const chosen = `The requests are the ${entry} spans of ${service === '' && others.length === 0 ? 'the only service' : `service ${shown(place)}`}`
  if (others.length === 0) reading.assume(`${chosen}.`)
  else
    reading[reading.settings.spanService ? 'assume' : 'warn'](
      `${chosen}; choose another with --span-service: ${list(others)}.`,
    )
  return { entry, service }
}

export const spans: TextFormat = {
  id: 'spans',
  score: (head) =>
    head.some((line) => /"(startTimeUnixNano|spanID|localEndpoint)"/.test(line) && spanIn(objectIn(line) ?? {}))
      ? sureScore
      : 0,
  open(_, reading) {
    /** Spans that wait for the object that names their service, and those that wait for a service to be chosen. */
    const unplaced: Span[] = []
    const placed: PlacedSpan[] = []
    reading.assume(outcomeNote('span with no HTTP status'))
    reading.assume(
      'Every request is taken to have its span, unless the spans give a sample rate. If not, the real rate is higher.',
    )

    function flush(isLast: boolean): void {
      if (placed.length === 0 || !(isLast || choices.has(reading.row) || placed.length >= maxHeldSpans)) return
      const choice = choices.get(reading.row) ?? choose(placed, reading)
      choices.set(reading.row, choice)
      for (const { source, entry, request } of placed.splice(0))
        if (request && source.service === choice.service && entry === choice.entry)
          addRequest(reading, { ...request, node: source.node })
    }

    function place(sourceOf: (key: string) => Source): void {
      for (const span of unplaced.splice(0))
        placed.push({ ...span, source: typeof span.source === 'string' ? sourceOf(span.source) : span.source })
      flush(false)
    }

    const skipUnplaced = (): void => unplaced.splice(0).forEach(() => reading.skip("a span's service is not named"))

    return {
      layout: layoutOf('dates', 'start', ['duration', 'size', 'status', 'method', 'path']),
      read(line) {
        const object = objectIn(line)
        if (!object) return reading.skip('it is not a JSON object')
        const span = spanIn(object)
        const sources = span ? null : sourcesIn(object)
        if (sources) place(sources)
        if (!span?.entry) return
        if (!span.request) return reading.skip("its span's time cannot be read")
        if (typeof span.source !== 'string') placed.push({ ...span, source: span.source })
        else if (unplaced.push(span) > 10 * maxHeldSpans) skipUnplaced()
        flush(false)
      },
      end: () => (skipUnplaced(), flush(true)),
    }
  },
}
