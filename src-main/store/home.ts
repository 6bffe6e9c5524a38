/** The user's own folder: what the window remembers between launches, and the files of untitled projects. */
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { z } from 'zod'
import { themeChoiceSchema, type RecentProject } from '@shared/api'
import { attempt } from '../files/attempt'
import { beginReplacement } from '../files/replacement'

const pixels = z.int().min(200).max(20_000)

/** A field that cannot be read takes its default, and the others are kept. */
const preferencesSchema = z.object({
  theme: themeChoiceSchema.catch('system'),
  recent: z.array(z.string()).catch([]),
  window: z.object({ width: pixels, height: pixels, maximized: z.boolean() }).nullable().catch(null),
})

export type Preferences = z.output<typeof preferencesSchema>

const maxRecent = 8

export class Home {
  readonly untitledFolder: string
  private readonly file: string

  constructor(folder: string) {
    this.file = resolve(folder, 'preferences.json')
    this.untitledFolder = resolve(folder, 'untitled')
    attempt(() => mkdirSync(this.untitledFolder, { recursive: true, mode: 0o700 }))
  }

  preferences(): Preferences {
    const stored = attempt(() => preferencesSchema.parse(JSON.parse(readFileSync(this.file, 'utf8'))))
    return stored ?? { theme: 'system', recent: [], window: null }
  }

  update(change: Partial<Preferences>): void {
    attempt(() => {
      const { draft, commit, discard } = beginReplacement(this.file, { newMode: 0o600 })
      try {
        writeFileSync(draft, JSON.stringify({ ...this.preferences(), ...change }, null, 2))
        commit()
      } finally {
        discard()
      }
    })
  }

  isUntitled(path: string): boolean {
    return dirname(path) === this.untitledFolder
  }

  remember(path: string): void {
    if (!this.isUntitled(path)) this.update({ recent: [path, ...this.recentBut(path)].slice(0, maxRecent) })
  }

  forget(path: string): void {
    this.update({ recent: this.recentBut(path) })
  }

  /** The files last opened that still exist, without the open one. */
  recent(openPath: string | null): RecentProject[] {
    const describe = (path: string): RecentProject => ({
      path,
      name: basename(path, '.caudal'),
      changedAt: statSync(path).mtime.toISOString(),
      bytes: statSync(path).size,
      untitled: false,
    })
    return this.recentBut(openPath).flatMap((path) => attempt(() => describe(path)) ?? [])
  }

  private recentBut(path: string | null): string[] {
    return this.preferences().recent.filter((other) => other !== path)
  }
}
