/** A browser gives no path for a dropped file, so it sends the bytes. They are kept only while the host runs. */
import { createWriteStream } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import { finished } from 'node:stream/promises'
import { sentenceFor } from '@shared/refusal'
import { fileRefusal } from '../../files/file-errors'
import { makeScratch, removeScratch, sweepScratch } from '../../files/scratch'

/** The name is kept, because it becomes the trace's; it must not lead out of its folder. */
const plainName = (name: string): string => name.replace(/[/\\:\p{Cc}]|^\.+$/gu, '_').slice(-200) || 'dropped.log'

export class Drops {
  private readonly folders: string[] = []

  constructor() {
    sweepScratch()
  }

  /** Answers with `{ path }` or `{ error }`. */
  async receive(name: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    let folder: string | undefined
    let answer: { path: string } | { error: string }
    try {
      this.folders.push((folder = makeScratch()))
      const path = join(folder, plainName(name))
      const file = createWriteStream(path, { mode: 0o600 })
      // Not `pipeline`, which would close the connection before a full disk could be reported.
      request.on('error', (error) => file.destroy(error))
      await finished(request.pipe(file))
      answer = { path }
    } catch (error) {
      request.resume()
      if (folder) removeScratch(folder)
      answer = { error: sentenceFor(fileRefusal(error, name, 'write')) }
    }
    response.writeHead(200, { 'Content-Type': 'application/json' }).end(JSON.stringify(answer))
  }

  clear(): void {
    this.folders.splice(0).forEach(removeScratch)
  }
}
