/** A browser gives no path for a dropped file, so it sends the bytes. They are kept only while the host runs. */
import { randomUUID } from 'node:crypto'
import { createWriteStream, mkdirSync } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { dirname, join } from 'node:path'
import { finished } from 'node:stream/promises'
import { sentenceFor } from '@shared/refusal'
import { fileRefusal } from '../../files/file-errors'
import { makeScratch, removeScratch, sweepScratch } from '../../files/scratch'

/** The name is kept, because it becomes the trace's; it must not lead out of its folder. */
const plainName = (name: string): string => name.replace(/[/\\:\p{Cc}]|^\.+$/gu, '_').slice(-200) || 'dropped.log'

export class Drops {
  /** The scratch folder of each drop, by the drop's id. */
  private readonly folders = new Map<string, string>()

  constructor() {
    sweepScratch()
  }

  /**
   * Answers with `{ path }` or `{ error }`. The files of a dropped folder come one by one, with the same `drop` and the
   * folders that each lies `within`; `path` is then the top one.
   */
  async receive(query: URLSearchParams, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const name = query.get('name') ?? ''
    const drop = query.get('drop') ?? randomUUID()
    const steps = [...query.getAll('within'), name].map(plainName)
    let folder = this.folders.get(drop)
    let answer: { path: string } | { error: string }
    try {
      this.folders.set(drop, (folder ??= makeScratch()))
      const path = join(folder, ...steps)
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 })
      const file = createWriteStream(path, { mode: 0o600 })
      // Not `pipeline`, which would close the connection before a full disk could be reported.
      request.on('error', (error) => file.destroy(error))
      await finished(request.pipe(file))
      answer = { path: join(folder, steps[0]) }
    } catch (error) {
      request.resume()
      if (folder) removeScratch(folder)
      answer = { error: sentenceFor(fileRefusal(error, name, 'write')) }
    }
    response.writeHead(200, { 'Content-Type': 'application/json' }).end(JSON.stringify(answer))
  }

  clear(): void {
    for (const folder of this.folders.values()) removeScratch(folder)
    this.folders.clear()
  }
}
