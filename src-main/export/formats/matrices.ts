/** A model's matrices as MATLAB, Python and R. Numbers are printed in the fewest digits that read back exactly. */
import { asRow, diagonalOf, toRows, type Matrix } from '../../engine/linalg/matrix'
import { interarrivalDistribution } from '../../engine/models/map'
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

const exporterFor =
  (language: Language): Exporter =>
  (request) => {
    const traffic = trafficOf(request)
    const { arrivals, service } = traffic
    const commentBlock = (...lines: string[]): string[] => ['', ...commented(language.comment, lines)]
    const rowsOf = (matrix: Matrix): string[] => toRows(matrix).map((row) => row.join(', '))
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
