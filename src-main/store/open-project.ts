/** Which project is open, and the switch from one to another. It lives on the store's thread. */
import { existsSync, statSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import type { ProjectState } from '@shared/api'
import { Cancelled, Refusal } from '@shared/refusal'
import type { Item } from '@shared/studies'
import { Project } from './project'
import { removeProjectFile } from './project-file'
import type { UntitledProjects } from './untitled'

export class OpenProject {
  /** Null until it is first needed, so that a command that saves nothing opens no database. */
  private project: Project | null = null
  private opening = 1
  private lastOperation: Promise<unknown> = Promise.resolve()

  /** Without `untitled`, an untitled project is a temporary database. */
  constructor(private readonly untitled?: UntitledProjects) {}

  get current(): Project {
    return (this.project ??= this.untitled?.create() ?? new Project(null))
  }

  /** The project that `ProjectState.opening` named. Work meant for an earlier one must not reach the current one. */
  at(opening: number): Project {
    if (opening !== this.opening) throw new Cancelled()
    return this.current
  }

  state(): ProjectState {
    const { opening, current } = this
    const path = this.untitledFile() ? null : current.path
    const name = path ? basename(path, '.caudal') : 'Untitled'
    const models = { specs: current.specs(), recommended: current.recommended() }
    return {
      opening,
      path,
      name,
      readOnly: current.readOnly,
      items: current.headers(),
      ...models,
      selections: current.selections(),
      keptNames: current.keptNames(),
    }
  }

  open(path: string, create: boolean, hold: boolean): Promise<void> {
    return this.inTurn(async () => {
      if (this.isOpen(path)) return
      if (create && !existsSync(path)) await Project.write(path, [])
      this.switchTo(new Project(path, { create, hold }))
    })
  }

  create(given: string): Promise<void> {
    return this.inTurn(async () => {
      const path = this.otherThanOpen(given)
      await Project.write(path, [])
      this.switchTo(new Project(path))
    })
  }

  /** Switches to a new untitled project. `discard` deletes the current one if it is untitled. */
  leave(discard: boolean): Promise<void> {
    return this.inTurn(() => this.switchTo(null, discard))
  }

  saveAs(path: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.isOpen(path)) return
      const { current } = this
      const untitledFile = this.untitledFile()
      await current.moveTo(path)
      if (untitledFile) removeProjectFile(untitledFile)
    })
  }

  /** Writes a new project that holds `items`, and stays in the current one. */
  writeAnother(given: string, items: Item[]): Promise<void> {
    return this.inTurn(() => Project.write(this.otherThanOpen(given), items))
  }

  /** Resolves when the operations begun so far have ended. */
  settled(): Promise<void> {
    return this.inTurn(() => {})
  }

  private untitledFile(): string | null {
    const path = this.project?.path
    return path && this.untitled?.includes(path) ? path : null
  }

  /** Compares files, not names: a link or another spelling is the same file. */
  private isOpen(path: string): boolean {
    const open = this.project?.path
    if (!open || !existsSync(open) || !existsSync(path)) return false
    const [a, b] = [statSync(open, { bigint: true }), statSync(path, { bigint: true })]
    return a.dev === b.dev && a.ino === b.ino
  }

  private otherThanOpen(given: string): string {
    if (this.isOpen(resolve(given))) throw new Refusal(`"${given}" is the open project itself; choose another name.`)
    return resolve(given)
  }

  private switchTo(next: Project | null, discard = false): void {
    const untitledFile = this.untitledFile()
    const unwanted = untitledFile && (discard || this.current.headers().length === 0)
    this.project?.close()
    if (unwanted) removeProjectFile(untitledFile)
    this.project = next
    this.opening++
  }

  /** Runs operations one after another, so that a long copy ends before the project is switched or closed. */
  private inTurn(operation: () => void | Promise<void>): Promise<void> {
    const done = this.lastOperation.then(operation)
    this.lastOperation = done.catch(() => {})
    return done
  }
}
