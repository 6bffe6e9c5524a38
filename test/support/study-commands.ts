/** What the command-line tests of several studies share. */
import { join } from 'node:path'
import { caudalJson } from './cli'
import { exponential, mmpp } from './queues'
import { writeRequests } from './workloads'

/** Writes a log of 46 bursty requests a second that take 5 ms each, and returns its path. */
export const burstyLog = (folder) =>
  writeRequests(join(folder, 'bursty.csv'), mmpp(20, 150, 0.5, 2), exponential(200), 30_000)

/** The flags that take the durations in a log from `writeRequests` as its service times. */
export const durations = ['--service', 'duration', '--window', 'all', '--stamp', 'start', '--duration-unit', 's']

export const solved = (scenario) => caudalJson(['solve', '-'], { input: JSON.stringify(scenario) })

export const words = (line) => line.split(' ')

/** JSON without the run times, which differ between two runs. */
export const withoutTimes = (value) => JSON.stringify(value, (key, field) => (key === 'seconds' ? undefined : field))
