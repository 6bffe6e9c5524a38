/** A model's matrices as MATLAB, Python and R. Numbers are printed in the fewest digits that read back exactly. */
import { asRow, diagonalOf, fromRows, scale, toRows, type Matrix } from '../../engine/linalg/matrix'
import { normalized } from '../../engine/linalg/vector'
import { toMap, toPh } from '../../engine/models/convert'
import { interarrivalDistribution, spedUp } from '../../engine/models/map'
import { phSpedUp } from '../../engine/models/ph'
import { commented, withLineEnds } from '../text'
import { trafficOf, type Exporter, type ExportRequest, type Traffic } from '../traffic'

interface Language {
  comment: string
  opening?: string[]
  vector(name: string, entries: string): string
  /** `value` is a number, or a string in double quotes. */
  scalar(name: string, value: string | number): string
  /** Each row is its entries with commas between. */
  matrix(name: string, rows: string[]): string[]
  closing(traffic: Traffic): string[]
}

/** BuTools tests row sums against a fixed 1e-12, which rounding alone exceeds once rates pass a few thousand. */
function rowSumTolerance({ arrivals, service }: Traffic): string {
  const fastest = -Math.min(...diagonalOf(arrivals.D0), ...diagonalOf(service.S))
  return `1e${Math.max(-12, Math.ceil(Math.log10(fastest)) - 14)}`
}

function serverLines({ comment, scalar, vector }: Language, { station }: Traffic, { model }: ExportRequest): string[] {
  const learned = model.result.workload.server
  if (!station || !learned) return []
  const each = (key: 'share' | 'meanWork' | 'meanOutside'): string =>
    learned.endpoints.map((own) => own[key]).join(', ')
  return [
    '',
    ...commented(comment, [
      'The server: the kind of limit, its workers, cores or slots on each node, and the mean time outside it.',
      'The calls below solve a queue with one server, so they are not this one unless size and nodes are both 1.',
    ]),
    scalar('server_kind', `"${learned.server.limit.kind}"`),
    scalar('server_size', station.size),
    scalar('server_nodes', station.server.nodes),
    scalar('server_balancer', `"${station.server.balancer}"`),
    scalar('server_outside', station.outside),
    ...commented(comment, ["Each endpoint's share of the requests, mean work and mean time outside, as learned."]),
    vector('endpoint_share', each('share')),
    vector('endpoint_work', each('meanWork')),
    vector('endpoint_outside', each('meanOutside')),
  ]
}

const rowsOf = (matrix: Matrix): string[] => toRows(matrix).map((row) => row.join(', '))

/** What a Scenario says beyond one stream and one distribution. Classes count from 1, the highest priority first. */
function scenarioLines({ comment, scalar, vector, matrix }: Language, { scenario, speeds }: Traffic): string[] {
  const { servers, capacity, feedback, discipline, preemptive = true, classes, batchSizes, arrival, service } = scenario
  const shares = (weights: number[]): string => normalized(Float64Array.from(weights)).join(', ')
  const lines: string[] = []
  const define = (meaning: string, ...definitions: string[]): number =>
    lines.push(...commented(comment, [meaning]), ...definitions)
  if (servers) define('The number of workers.', scalar('servers', servers))
  if (capacity) define('The max number of requests in the system, with those in service.', scalar('capacity', capacity))
  if (feedback) define('The probability that a served request joins the queue again.', scalar('feedback', feedback))
  if (discipline)
    define(
      'The scheduling policy, and 1 if "srpt" and "priority" interrupt a request in service.',
      scalar('discipline', `"${discipline}"`),
      scalar('preemptive', Number(preemptive)),
    )
  if (classes && 'shares' in classes)
    define("Each class's share of the requests.", vector('class_shares', shares(classes.shares)))
  if (classes && 'boundaries' in classes)
    define(
      'The longest service time of each class but the last.',
      vector('class_boundaries', classes.boundaries.map((time) => time / speeds.service).join(', ')),
    )
  if (batchSizes)
    define('The probabilities that an arrival brings 1, 2, 3... requests.', vector('batch_sizes', shares(batchSizes)))
  if (arrival?.kind === 'mmap')
    define(
      'The part of D1 that brings each class.',
      ...arrival.D.flatMap((D, k) => matrix(`class${k + 1}_D1`, rowsOf(scale(fromRows(D), speeds.arrivals)))),
    )
  if (service?.kind === 'by-class')
    define(
      "Each class's service times; service_alpha and service_S are their mixture.",
      ...service.classes.flatMap((own, k) => {
        const { alpha, S } = phSpedUp(toPh(own), speeds.service)
        return [vector(`class${k + 1}_alpha`, alpha.join(', ')), ...matrix(`class${k + 1}_S`, rowsOf(S))]
      }),
    )
  if (service?.kind === 'map') {
    const { D0, D1 } = spedUp(toMap(service), speeds.service)
    define(
      'Correlated service times, as a MAP.',
      ...matrix('service_D0', rowsOf(D0)),
      ...matrix('service_D1', rowsOf(D1)),
    )
  }
  const caveat = 'The rest of the Scenario. The calls below solve a queue with one worker, and use none of it.'
  return lines.length > 0 ? ['', ...commented(comment, [caveat]), ...lines] : []
}

const exporterFor =
  (language: Language): Exporter =>
  (request) => {
    const traffic = trafficOf(request)
    const { arrivals, service } = traffic
    const commentBlock = (...lines: string[]): string[] => ['', ...commented(language.comment, lines)]
    const lines = [
      ...commented(language.comment, [...traffic.heading, traffic.serviceNote]),
      ...(language.opening ?? []),
      ...commentBlock('Arrivals: a Markovian arrival process. Transitions in D1 bring a request; those in D0 do not.'),
      ...language.matrix('D0', rowsOf(arrivals.D0)),
      ...language.matrix('D1', rowsOf(arrivals.D1)),
      ...commentBlock(
        `The phase just after a request. An interarrival time has the phase-type distribution (gap_alpha, D0)${traffic.renewal ? ', independently of the others' : ''}.`,
      ),
      language.vector('gap_alpha', rowsOf(asRow(interarrivalDistribution(arrivals).alpha))[0]),
      ...commentBlock('Service times: a phase-type distribution, and the rates at which its phases finish.'),
      language.vector('service_alpha', service.alpha.join(', ')),
      ...language.matrix('service_S', rowsOf(service.S)),
      language.vector('service_exits', service.exits.join(', ')),
      ...serverLines(language, traffic, request),
      ...scenarioLines(language, traffic),
      '',
      ...language.closing(traffic),
    ]
    return { pieces: withLineEnds(lines), notes: [traffic.serviceNote], warnings: traffic.serviceWarnings }
  }

const indented = (rows: string[], separator: string): string[] =>
  rows.map((row, i) => `    ${row}${i < rows.length - 1 ? separator : ''}`)

export const matlab = exporterFor({
  comment: '%',
  scalar: (name, value) => `${name} = ${value};`,
  vector: (name, entries) => `${name} = [${entries}];`,
  matrix: (name, rows) => [`${name} = [`, ...indented(rows, ';'), '];'],
  closing: (traffic) => [
    `% BuTools:     global BuToolsCheckPrecision; BuToolsCheckPrecision = ${rowSumTolerance(traffic)};`,
    "%              MAPMAP1(D0, D1, service_S, service_exits' * service_alpha, 'stMoms', 1)",
    '% KPC-Toolbox: map_acf({D0, D1}, 1:10)',
    '% LINE:        MAP(D0, D1) and PH(service_alpha, service_S)',
  ],
})

export const python = exporterFor({
  comment: '#',
  opening: ['import numpy as np'],
  scalar: (name, value) => `${name} = ${value}`,
  vector: (name, entries) => `${name} = np.matrix([[${entries}]], dtype=float)`,
  matrix: (name, rows) => [`${name} = np.matrix([`, ...rows.map((row) => `    [${row}],`), '], dtype=float)'],
  closing: (traffic) => [
    '# These are numpy.matrix, as BuTools needs, so * is the matrix product. np.asarray(D0) gives a plain array.',
    `# BuTools: butools.checkPrecision = ${rowSumTolerance(traffic)}`,
    '#          butools.queues.MAPMAP1(D0, D1, service_S, service_exits.T * service_alpha, "stMoms", 1)',
    '# LINE:    MAP(D0.tolist(), D1.tolist())',
  ],
})

export const r = exporterFor({
  comment: '#',
  scalar: (name, value) => `${name} <- ${value}`,
  vector: (name, entries) => `${name} <- c(${entries})`,
  matrix: (name, rows) => [`${name} <- matrix(c(`, ...indented(rows, ','), `), nrow = ${rows.length}, byrow = TRUE)`],
  closing: () => [
    'if (requireNamespace("mapfit", quietly = TRUE)) {',
    '    library(mapfit)',
    '    arrivals <- map(alpha = gap_alpha, D0 = D0, D1 = D1)',
    '    service <- ph(alpha = service_alpha, Q = service_S, xi = service_exits)',
    '}',
  ],
})
