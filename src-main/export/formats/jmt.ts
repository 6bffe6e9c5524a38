/** A model for JSIMgraph, of Java Modelling Tools: a source, one first-come-first-served station, and a sink. */
import { Refusal } from '@shared/refusal'
import { exportDefaults } from '@shared/studies/export/schema'
import { toRows, type Matrix } from '../../engine/linalg/matrix'
import { interarrivalDistribution } from '../../engine/models/map'
import type { Ph } from '../../engine/models/ph'
import { element, withLineEnds, xmlComment, xmlDeclaration } from '../text'
import { trafficOf, type Exporter, type Traffic } from '../traffic'

/** The maximum number of phases: JMT has no sparse form, and each matrix entry takes a hundred bytes. */
const maxPhases = 320
const className = 'Requests'
const nodes = ['Source', 'Server', 'Sink'] as const
const strategies = 'jmt.engine.NetStrategies'

const sub = (classPath: string, name: string, content?: string[]): string[] =>
  element('subParameter', { classPath, name }, content)
const array = (name: string, content: string[]): string[] =>
  element('subParameter', { array: 'true', classPath: 'java.lang.Object', name }, content)
const value = (content: string | number): string[] => element('value', {}, String(content))
/** On one line, since there may be a hundred thousand. */
const double = (name: string, entry: number): string =>
  sub('java.lang.Double', name, value(entry))
    .map((line) => line.trim())
    .join('')
const vector = (entries: Iterable<number>): string[] =>
  array(
    'vector',
    [...entries].map((entry) => double('entry', entry)),
  )
const matrix = (name: string, rates: Matrix): string[] => array(name, toRows(rates).flatMap(vector))

const distribution = (engine: string, parameters: string, name: string, content: string[]): string[] =>
  sub(`${strategies}.ServiceStrategies.ServiceTimeStrategy`, 'ServiceTimeStrategy', [
    ...sub(`jmt.engine.random.${engine}`, name),
    ...sub(`jmt.engine.random.${parameters}`, 'distrPar', content),
  ])

const phDistribution = ({ alpha, S, exits }: Ph): string[] =>
  alpha.length === 1
    ? distribution('Exponential', 'ExponentialPar', 'Exponential', [double('lambda', exits[0])])
    : distribution('PhaseTypeDistr', 'PhaseTypePar', 'Phase-Type', [
        ...array('alpha', vector(alpha)),
        ...matrix('T', S),
      ])

const arrivalDistribution = ({ arrivals, renewal }: Traffic): string[] =>
  renewal || arrivals.D0.rows === 1
    ? phDistribution(interarrivalDistribution(arrivals))
    : distribution('MAPDistr', 'MAPPar', 'Burst (MAP)', [...matrix('D0', arrivals.D0), ...matrix('D1', arrivals.D1)])

const integer = (name: string, content: number): string[] =>
  element('parameter', { classPath: 'java.lang.Integer', name }, value(content))
const forClass = (classPath: string, name: string, content: string[]): string[] =>
  element('parameter', { array: 'true', classPath, name }, [...element('refClass', {}, className), ...content])
const section = (name: string, ...parameters: string[][]): string[] =>
  element('section', { className: name }, parameters.flat())
const timed = (times: string[]): string[] => forClass(`${strategies}.ServiceStrategy`, 'ServiceStrategy', times)

const router = (strategy: string[]): string[] =>
  section('Router', forClass(`${strategies}.RoutingStrategy`, 'RoutingStrategy', strategy))

function byChance(probabilities: Record<string, number>): string[] {
  const classPath = 'jmt.engine.random.EmpiricalEntry'
  const entries = Object.entries(probabilities).flatMap(([station, probability]) =>
    sub(classPath, 'EmpiricalEntry', [
      ...sub('java.lang.String', 'stationName', value(station)),
      double('probability', probability),
    ]),
  )
  return sub(
    `${strategies}.RoutingStrategies.EmpiricalStrategy`,
    'Probabilities',
    element('subParameter', { array: 'true', classPath, name: 'EmpiricalEntryArray' }, entries),
  )
}

function network(traffic: Traffic): string[] {
  const [source, server, sink] = nodes
  const { capacity, feedback = 0 } = traffic.scenario
  const onward = router(sub(`${strategies}.RoutingStrategies.RandomStrategy`, 'Random'))
  const afterService = feedback > 0 ? router(byChance({ [server]: feedback, [sink]: 1 - feedback })) : onward
  const queue = section(
    'Queue',
    // JMT's size counts the requests in service too, as a Scenario's capacity does.
    integer('size', capacity ?? -1),
    forClass('java.lang.String', 'dropStrategies', sub('java.lang.String', 'dropStrategy', value('drop'))),
    element('parameter', { classPath: `${strategies}.QueueGetStrategies.FCFSstrategy`, name: 'FCFSstrategy' }),
    forClass(
      `${strategies}.QueuePutStrategy`,
      'QueuePutStrategy',
      sub(`${strategies}.QueuePutStrategies.TailStrategy`, 'TailStrategy'),
    ),
  )
  const serving = section(
    'Server',
    integer('maxJobs', traffic.workers),
    forClass('java.lang.Integer', 'numberOfVisits', sub('java.lang.Integer', 'numberOfVisits', value(1))),
    timed(phDistribution(traffic.service)),
  )
  const measure = (type: string): string[] =>
    element('measure', {
      alpha: 0.01,
      name: `${server}_${type}`,
      nodeType: 'station',
      precision: 0.03,
      referenceNode: server,
      referenceUserClass: className,
      type,
      verbose: 'false',
    })
  return [
    element('userClass', { name: className, priority: 0, referenceSource: source, type: 'open' }),
    element('node', { name: source }, [
      ...section('RandomSource', timed(arrivalDistribution(traffic))),
      ...section('ServiceTunnel'),
      ...onward,
    ]),
    element('node', { name: server }, [...queue, ...serving, ...afterService]),
    element('node', { name: sink }, section('JobSink')),
    ...['Number of Customers', 'Response Time', 'Utilization', 'Throughput'].map(measure),
    element('connection', { source, target: server }),
    element('connection', { source: server, target: sink }),
    feedback > 0 ? element('connection', { source: server, target: server }) : [],
  ].flat()
}

export const jmt: Exporter = (request) => {
  const traffic = trafficOf(request)
  const phases = Math.max(traffic.arrivals.D0.rows, traffic.service.S.rows)
  if (phases > maxPhases)
    throw new Refusal(
      `A model of ${phases} phases is too large for a JMT file, which takes ${maxPhases}; export its interarrival times for JMT's replayer instead.`,
    )
  const { seed = exportDefaults.seed } = request
  const schema = (name: string): Record<string, string> => ({ 'xsi:noNamespaceSchemaLocation': `${name}.xsd` })
  const name = 'caudal.jsimg'
  const notes = [traffic.serviceNote, ...(traffic.station?.approximations ?? [])]
  if (traffic.scenario.feedback) notes.push("With feedback, the server's response time in JMT is that of one visit.")
  const simulation = {
    disableStatisticStop: 'false',
    logDecimalSeparator: '.',
    logDelimiter: ',',
    logPath: '',
    logReplaceMode: 0,
    maxSamples: 10_000_000,
    name,
    polling: '1.0',
    seed,
    ...schema('SIMmodeldefinition'),
  }
  const drawing = [
    element('userClass', { color: '#FF0072B2', name: className }),
    ...nodes.map((node, i) =>
      element('station', { name: node }, element('position', { rotate: 'false', x: 80 + 180 * i, y: 120 })),
    ),
  ]
  const archive = element(
    'archive',
    // JMT's schema asks for a timestamp. It is left empty, so that one seed always gives the same file.
    { 'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance', name, timestamp: '', ...schema('Archive') },
    [...element('sim', simulation, network(traffic)), ...element('jmodel', schema('JModelGUI'), drawing.flat())],
  )
  return {
    pieces: withLineEnds([xmlDeclaration, ...xmlComment([...traffic.heading, ...notes, `Seed: ${seed}.`]), ...archive]),
    notes,
    warnings: traffic.serviceWarnings,
  }
}
