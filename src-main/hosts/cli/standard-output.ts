/** What a command does when its standard output cannot be written. */
import { fstatSync, writeFileSync } from 'node:fs'
import { writeFailure } from '../../files/file-errors'

/** A reader such as `head` may close the pipe early. That is its own choice, and no failure. */
export const isClosedPipe = ({ code }: NodeJS.ErrnoException): boolean => code === 'EPIPE' || code === 'ECONNRESET'

/** Node ignores a write to a file that takes only part of the text, as when the disk fills; writeFileSync does not. */
function writeFilesWhole(): void {
  if (!fstatSync(process.stdout.fd).isFile()) return
  process.stdout._write = (chunk: Buffer, _, done) => {
    let failure: Error | undefined
    try {
      writeFileSync(process.stdout.fd, chunk)
    } catch (error) {
      failure = error as Error
    }
    done(failure)
  }
}

/** The command goes on after a failed write, so that it still saves its project and writes its report; it then exits 1. */
export function watchStandardOutput(): void {
  let failed = false
  writeFilesWhole()
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (failed || isClosedPipe(error)) return
    failed = true
    console.error(`Caudal cannot write to standard output because ${writeFailure(error)}.`)
  })
  process.stderr.on('error', () => {})
  process.on('exit', (code) => {
    if (failed && code === 0) process.exitCode = 1
  })
}
