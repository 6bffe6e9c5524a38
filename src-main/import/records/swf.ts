/**
 * The Standard Workload Format (https://www.cs.huji.ac.il/labs/parallel/workload/swf.html): 18 numbers for each job, -1
 * where unknown. Fields 2 to 4 are the submit time, the wait and the run time in seconds, 11 is the status, and 15 the queue.
 */
import { shareOf, type TextFormat } from '../format'
import {
  addRequest,
  after,
  layoutOf,
  outcome,
  outcomeNote,
  runTimeTotalNote,
  sureScore,
  warnUnfinished,
} from './requests'

const isJob = (line: string): boolean => /^\s*\d+(\s+-?\d+(\.\d*)?){17}\s*$/.test(line)
const isComment = (line: string): boolean => /^\s*;/.test(line)
/** Statuses 2 to 4 mark the parts of a job that was interrupted, which has a line for its whole too. */
const isPart = (status: number): boolean => status >= 2 && status <= 4

export const swf: TextFormat = {
  id: 'swf',
  score(head) {
    const isNamed = head.some((line) => /^; *(Version|MaxJobs|MaxProcs|MaxNodes|UnixStartTime):/.test(line))
    const lines = head.filter((line) => !isComment(line))
    const fit = shareOf(lines, (line) => isJob(line) && (isNamed || line.includes('-1')))
    return fit > 0.8 || (isNamed && lines.length === 0) ? sureScore : 0
  },
  open(head, reading) {
    const start = Number(head.map((line) => /^; *UnixStartTime: *(\d{9,10})\b/.exec(line)?.[1]).find(Boolean) ?? 0)
    let unfinished = 0
    reading.assume('A job arrives when it is submitted, and its duration is its wait and its run time.')
    reading.assume(runTimeTotalNote)
    reading.assume(outcomeNote('job'))
    return {
      layout: {
        ...layoutOf(start > 0 ? 'dates' : 'offsets', 'start', ['duration', 'status', 'path']),
        totalsRunTimes: true,
      },
      read(line) {
        if (isComment(line)) return
        if (!isJob(line)) return reading.skip('it does not have the 18 numbers of a job')
        const {
          1: submit,
          2: wait,
          3: runTime,
          4: processors,
          10: status,
          14: queue,
        } = line.trim().split(/\s+/).map(Number)
        if (isPart(status)) return
        if (!(submit >= 0 && submit < 1e10)) return reading.skip('it has no submit time')
        if (runTime < 0) unfinished++
        else if (wait < 0)
          reading.warn('Some jobs have no wait in the file, so their duration is their run time alone.')
        if (processors > 1) reading.warn(manyProcessors)
        addRequest(reading, {
          time: after({ seconds: start, fraction: 0 }, submit),
          duration: runTime < 0 ? NaN : Math.max(0, wait) + runTime,
          wait,
          status: status === 0 || status === 5 ? outcome.failed : outcome.succeeded,
          target: queue >= 0 ? `Queue ${queue}` : '',
        })
      },
      end: () => warnUnfinished(reading, unfinished, 'job'),
    }
  },
}

const manyProcessors = 'Some jobs take several processors at once, but a prediction gives each job one worker.'
