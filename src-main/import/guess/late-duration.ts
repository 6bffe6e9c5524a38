/** Notices a duration that a log gains after all the lines from which its reading was worked out. */
import { Refusal } from '@shared/refusal'
import { RereadNeeded, type LineReader, type Reading } from '../format'
import { silenced } from './sample-values'

const keptLines = 64

/** `open` gives the format's reader for some first lines. At the file's end it is tried on the last lines. */
export function watchForDuration(
  reader: LineReader,
  reading: Reading,
  open: (head: string[], reading: Reading) => LineReader,
): LineReader {
  const { layout } = reader
  const { later, settings } = reading
  if (later.length === 0 || 'duration' in layout.fields || 'end' in layout.fields || settings.columns?.duration)
    return reader
  const ring: string[] = []
  let count = 0
  function check(): void {
    const lines = [...ring.slice(count % keptLines), ...ring.slice(0, count % keptLines)]
    if (later.some((run) => run.includes(lines[lines.length - 1]))) return
    const found = open(lines, Object.assign(silenced(reading), { later: [] })).layout.interpretation?.fields.find(
      ({ role }) => role === 'duration',
    )
    if (!found) return
    const cause = `The last lines of "${reading.name}" seem to have a duration that the first ones lack`
    if (found.confidence === 'doubtful')
      reading.warn(`${cause}, and it was not read; import the part that has it on its own.`)
    else throw new RereadNeeded({}, `${cause}; save the log to a file, which can be read twice.`, lines)
  }
  return {
    ...reader,
    read(line) {
      ring[count++ % keptLines] = line
      reader.read(line)
    },
    end() {
      reader.end?.()
      try {
        check()
      } catch (error) {
        // The last lines need not be readable on their own.
        if (!(error instanceof Refusal)) throw error
      }
    },
  }
}
