/**
 * Gatling's simulation.log (LogFileDataWriter.scala). A REQUEST record ends in its name, its start and end in
 * milliseconds since 1970, OK or KO, and a message; before 2.2 it has two more times between start and end. From 2.2 to
 * 3.3 it names its user. USER records mark each user's start and end. Recent versions write a binary file.
 */
import { Refusal } from '@shared/refusal'
import type { BinaryFormat, TextFormat } from '../format'
import { addRequest, instantOfDigits, layoutOf, outcome, outcomeNote, secondsBetween, sureScore } from './requests'

const request = /\t([^\t]*)\t(\d{13})\t(?:\d{13}\t\d{13}\t)?(\d{13})\t(OK|KO)(?:\t(.*))?$/
const kindOf = (line: string): string | undefined =>
  /^(?:[^\t]*\t[^\t]*\t)??(RUN|USER|REQUEST|GROUP|ERROR|ASSERTION)\t/.exec(line)?.[1]
const userOf = /^REQUEST\t(?:[^\t]*\t)?(\d+)\t[^\t]*$|^[^\t]*\t([\d-]+)\tREQUEST\t/

export const gatling: TextFormat = {
  id: 'gatling',
  score: (head) => (head.some((line) => kindOf(line) && /\t\d{13}(\t|$)/.test(line)) ? sureScore : 0),
  open(_, reading) {
    let users = 0
    reading.assume('A request arrives when Gatling starts to send it. Groups are not counted beside their requests.')
    reading.assume(outcomeNote('request with no status in its message'))
    return {
      layout: { ...layoutOf('dates', 'start', ['duration', 'status', 'path', 'users']), loadGenerator: 'gatling' },
      read(line) {
        const kind = kindOf(line)
        if (!kind) return reading.skip("it is none of Gatling's records")
        if (kind === 'RUN') users = 0
        if (kind === 'USER') users = Math.max(0, users + (line.includes('\tSTART\t') ? 1 : -1))
        if (kind !== 'REQUEST') return
        const match = request.exec(line)
        const [time, end] = [instantOfDigits(match?.[2], 3), instantOfDigits(match?.[3], 3)]
        if (!match || !time || !end) return reading.skip('its times cannot be read')
        const found = /^status.*found ([45]\d\d)\b/.exec(match[5] ?? '')?.[1]
        const user = userOf.exec(line.slice(0, match.index))
        addRequest(reading, {
          ...{ time, users, duration: secondsBetween(time, end), target: match[1], thread: user?.[1] ?? user?.[2] },
          status: match[4] === 'OK' ? outcome.succeeded : Number(found ?? outcome.failed),
        })
      },
    }
  },
}

/** The binary file starts with a zero byte for RUN, and Gatling's version after its length in four bytes. */
export const gatlingBinary: BinaryFormat = {
  id: 'gatling',
  matches: (head) =>
    head.length > 16 &&
    head.readUInt32BE(0) === 0 &&
    head[4] < 40 &&
    /^\d\.\d\d\.\d/.test(head.toString('latin1', 5, 12)),
  open({ name }) {
    throw new Refusal(
      `"${name}" is the binary simulation.log of a recent Gatling, which cannot be read; give the server's own log of the test, or a text simulation.log from Gatling 3.10 or earlier.`,
    )
  },
}
