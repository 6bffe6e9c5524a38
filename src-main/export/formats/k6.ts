/** A k6 script. Targets are whole numbers for each `timeUnit`, so making that one slot keeps every count exact. */
import { describeSchedule, drawCounts, equalRuns, peakRate } from '../schedule'
import { commented, withLineEnds } from '../text'
import type { Exporter } from '../traffic'

/** k6 drops a request that finds no virtual user free, so one short stall of the server must not use them all up. */
const spareUsers = 50

export const k6: Exporter = (request) => {
  const draw = drawCounts(request, 1)
  const steps = equalRuns(draw)
  const remarks = describeSchedule(
    draw,
    steps,
    'k6 spaces requests evenly within a step, so the randomness inside one is lost.',
  )
  const peak = peakRate(steps)
  const lines = [
    ...commented('//', [
      ...draw.traffic.heading,
      ...remarks.notes,
      'Run: k6 run -e URL=<the address to test> <this file>',
    ]),
    "import http from 'k6/http';",
    '',
    "if (!__ENV.URL) throw new Error('Name the address to test: k6 run -e URL=...');",
    '',
    `// Each step is [milliseconds, requests in each ${draw.slot} ms].`,
    'const steps = [',
    ...steps.map(({ milliseconds, requests }) => `  [${milliseconds}, ${(requests * draw.slot) / milliseconds}],`),
    '];',
    '',
    'export const options = {',
    '  scenarios: {',
    '    caudal: {',
    "      executor: 'ramping-arrival-rate',",
    `      timeUnit: '${draw.slot}ms',`,
    '      startRate: steps[0][1],',
    '      // Enough VUs at the peak rate for a latency of 0.2 s, growing to 2 s. Raise these if k6 drops iterations.',
    `      preAllocatedVUs: ${Math.ceil(0.2 * peak) + spareUsers},`,
    `      maxVUs: ${Math.ceil(2 * peak) + spareUsers},`,
    '      // A stage ramps to its target, so each step jumps there in no time and then holds.',
    "      stages: steps.flatMap(([ms, target]) => [{ duration: '0s', target }, { duration: `${ms}ms`, target }]),",
    '    },',
    '  },',
    '};',
    '',
    'export default function () {',
    '  http.get(__ENV.URL);',
    '}',
  ]
  return { ...remarks, pieces: withLineEnds(lines) }
}
