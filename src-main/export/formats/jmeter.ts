/** A JMeter test plan with an Open Model Thread Group. A user's text goes only in a comment: JMeter runs ${...} in names. */
import { describeSchedule, drawCounts, equalRuns, rateOf, type Step } from '../schedule'
import { element, withLineEnds, xmlComment, xmlDeclaration } from '../text'
import type { Exporter } from '../traffic'

/** JMeter stops its threads when the schedule ends, so a last pause lets their requests finish. */
const drain = 'pause(30 sec)'

/**
 * JMeter makes floor(rate * duration) requests, so a twentieth of a request is added so that rounding loses none.
 * Without the closing rate a step would ramp to the next. The grammar has no exponents.
 */
function stepText({ milliseconds, requests }: Step): string {
  const seconds = `${milliseconds / 1000} sec`
  if (requests === 0) return `pause(${seconds})`
  const decimals = Math.max(2, Math.ceil(Math.log10(milliseconds)) - 1)
  const rate = `rate(${rateOf({ milliseconds, requests: requests + 0.05 }).toFixed(decimals)}/sec)`
  return `${rate} random_arrivals(${seconds}) ${rate}`
}

const property = (name: string, value: string): string[] => element('stringProp', { name }, value)

/** Every element of a plan is followed by the tree of its children. */
const planElement = (
  name: string,
  guiclass: string,
  testname: string,
  properties: string[][],
  children?: string[],
): string[] => [
  ...element(name, { guiclass, testclass: name, testname }, properties.flat()),
  ...element('hashTree', {}, children),
]

const noArguments = (name: string): string[] =>
  element('elementProp', { name, elementType: 'Arguments' }, element('collectionProp', { name: 'Arguments.arguments' }))

export const jmeter: Exporter = (request) => {
  const draw = drawCounts(request, 1)
  const steps = equalRuns(draw)
  const remarks = describeSchedule(draw, steps, "JMeter places each step's requests at random within it.")
  const sampler = planElement('HTTPSamplerProxy', 'HttpTestSampleGui', 'Request', [
    noArguments('HTTPsampler.Arguments'),
    property('HTTPSampler.path', '${__P(url,)}'),
    property('HTTPSampler.method', 'GET'),
  ])
  const schedule = [
    element('elementProp', { name: 'ThreadGroup.main_controller', elementType: 'OpenModelThreadGroupController' }),
    property('ThreadGroup.on_sample_error', 'continue'),
    property('OpenModelThreadGroup.schedule', [...steps.map(stepText), drain].join('\n')),
    // To JMeter a seed of 0 means a new one in each run.
    property('OpenModelThreadGroup.random_seed', String(draw.seed + 1)),
  ]
  const group = planElement('OpenModelThreadGroup', 'OpenModelThreadGroupGui', 'Modelled traffic', schedule, sampler)
  const plan = planElement(
    'TestPlan',
    'TestPlanGui',
    'Caudal load schedule',
    [noArguments('TestPlan.user_defined_variables')],
    group,
  )
  const lines = [
    xmlDeclaration,
    ...xmlComment([
      ...draw.traffic.heading,
      ...remarks.notes,
      'Run, with JMeter 5.5 or later: jmeter -n -t <this file> -Jurl=<the address to test>',
    ]),
    ...element('jmeterTestPlan', { version: '1.2', properties: '5.0', jmeter: '5.5' }, element('hashTree', {}, plan)),
  ]
  return { ...remarks, pieces: withLineEnds(lines) }
}
