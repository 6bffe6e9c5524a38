/**
 * A Gatling simulation in Java. Gatling drops the fraction of a step's seconds, and its `randomized` steps are Poisson,
 * which adds noise of its own; so slots that differ by no more than such noise are merged into one step.
 */
import { describeSchedule, drawCounts, poissonSteps, rateOf, type Draw, type Step } from '../schedule'
import { commented, withLineEnds } from '../text'
import type { Exporter } from '../traffic'

/** The maximum number of steps: a Java method holds 64 kB of code, and Gatling nests one iterator for each step. */
const maxSteps = 1000
const defaultClassName = 'CaudalSimulation'

/**
 * Splits the counts into steps of constant rate. A new step must raise the log-likelihood by 3, which chance alone does
 * at about one slot in a hundred; the penalty is doubled until the steps fit in `maxSteps`.
 */
function stepsOf(draw: Draw): Step[] {
  for (let penalty = 3; ; penalty *= 2) {
    const steps = poissonSteps(draw, penalty)
    if (steps.length <= maxSteps) return steps
  }
}

function stepText(step: Step): string {
  const seconds = step.milliseconds / 1000
  if (step.requests === 0) return `nothingFor(${seconds})`
  return `constantUsersPerSec(${Number(rateOf(step).toPrecision(6))}).during(${seconds}).randomized()`
}

export const gatling: Exporter = (request) => {
  const draw = drawCounts(request, 1000)
  const steps = stepsOf(draw)
  const remarks = describeSchedule(
    draw,
    steps,
    'Gatling draws Poisson arrivals within a step, anew in each run, so bursts shorter than a step are lost.',
  )
  const stem = /^(?!(?:Simulation|String|System)\.)([A-Z]\w*)\.java$/.exec(request.fileName)?.[1]
  if (!stem)
    remarks.warnings.push(`Java needs the file to be named after its class; rename it to ${defaultClassName}.java.`)
  // Java reads \u000a as a line end even in a comment.
  const heading = [...draw.traffic.heading, ...remarks.notes].map((line) => line.replaceAll('\\', '\\\\'))
  const lines = [
    ...commented('//', [
      ...heading,
      'Run with the system property url set: mvn gatling:test -Durl=<the address to test>',
    ]),
    'import static io.gatling.javaapi.core.CoreDsl.*;',
    'import static io.gatling.javaapi.http.HttpDsl.*;',
    '',
    'import io.gatling.javaapi.core.Simulation;',
    '',
    `public class ${stem ?? defaultClassName} extends Simulation {`,
    '  {',
    '    String url = java.util.Objects.requireNonNull(System.getProperty("url"), "Name the address to test: -Durl=...");',
    '    setUp(scenario("Modelled traffic").exec(http("Request").get(url)).injectOpen(',
    ...steps.map((step, i) => `      ${stepText(step)}${i < steps.length - 1 ? ',' : ''}`),
    "    )).protocols(http.disableWarmUp()); // The warm-up would call Gatling's own site.",
    '  }',
    '}',
  ]
  return { ...remarks, pieces: withLineEnds(lines) }
}
