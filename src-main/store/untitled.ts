/** Untitled projects have a file in the user's own folder, so that their work outlasts a crash. */
import { randomUUID } from 'node:crypto'
import { readdirSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { RecentProject } from '@shared/api'
import { attempt } from '../files/attempt'
import { Project } from './project'
import { removeProjectFile } from './project-file'

export class UntitledProjects {
  constructor(private readonly folder: string) {}

  /** Undefined if the folder cannot be written. */
  create(): Project | undefined {
    return attempt(() => new Project(join(this.folder, `${randomUUID()}.caudal`), { create: true }))
  }

  includes(path: string): boolean {
    return dirname(path) === this.folder
  }

  /** Refuses while the project is open anywhere. */
  remove(path: string): void {
    new Project(path).close()
    removeProjectFile(path)
  }

  /** Those that hold work and that no window has open. */
  list(openPath: string | null): RecentProject[] {
    return (attempt(() => readdirSync(this.folder)) ?? [])
      .map((name) => join(this.folder, name))
      .filter((path) => path.endsWith('.caudal') && path !== openPath)
      .flatMap((path) => attempt(() => this.describe(path)) ?? [])
  }

  /** Throws while another window has it open. An empty one, which a crash left, is removed. */
  private describe(path: string): RecentProject | undefined {
    const project = new Project(path, { create: true, timeout: 0 })
    const items = attempt(() => project.headers())
    project.close()
    if (items?.length === 0) removeProjectFile(path)
    return items?.[0] && { path, name: items[0].name, changedAt: statSync(path).mtime.toISOString(), untitled: true }
  }
}
