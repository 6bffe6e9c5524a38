/** Which project is open, and the switch from one to another. It lives on the store's thread. */
import { existsSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import type { ProjectState } from '@shared/api'
import { holdsAnotherVersion, whatHappened, type LostFile } from '@shared/lost-file'
import { Cancelled, Refusal } from '@shared/refusal'
import type { Item } from '@shared/studies'
import { attempt } from '../files/attempt'
import { isSameFile, stampOf } from './file-stamp'
import { Project } from './project'
import { removeProjectFile } from './project-file'
import type { Safeguards } from './storage'
import type { UntitledProjects } from './untitled'

export class OpenProject {
  /** Null until it is first needed, so that a command that saves nothing opens no database. */
  private project: Project | null = null
  private opening = 1
  private lostOnLeaving?: LostFile
  private lastOperation: Promise<unknown> = Promise.resolve()

  private readonly safeguards: Safeguards

  /** Without `untitled`, an untitled project is a temporary database. */
  constructor(private readonly untitled?: UntitledProjects) {
    // A second copy of the columns costs time and space. A command is over soon, and Caudal's own folder is private.
    this.safeguards = {
      sparesColumns: (path) => untitled !== undefined && !untitled.includes(path),
      untitledPath: untitled && (() => untitled.newPath()),
    }
  }

  get current(): Project {
    return (this.project ??= this.untitled?.create(this.safeguards) ?? new Project(null))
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
      ...(current.storage.lostFile && { lostFile: current.storage.lostFile }),
      ...(this.lostOnLeaving && { lostOnLeaving: this.lostOnLeaving }),
    }
  }

  /** Looks whether the open project still has its file. */
  check(): LostFile | undefined {
    this.project?.storage.check()
    return this.project?.storage.lostFile
  }

  open(path: string, create: boolean, hold: boolean): Promise<void> {
    return this.inTurn(async () => {
      const known = this.project?.storage.lostFile
      if (this.isOpen(path)) return
      if (create && !existsSync(path)) await Project.write(path, [])
      this.switchTo(new Project(path, { create, hold, safeguards: hold ? this.safeguards : undefined }), known)
    })
  }

  create(given: string): Promise<void> {
    return this.inTurn(async () => {
      const known = this.project?.storage.lostFile
      const path = this.otherThanOpen(given)
      await Project.write(path, [])
      this.switchTo(new Project(path, { safeguards: this.safeguards }), known)
    })
  }

  /** Switches to a new untitled project. `discard` deletes the current one if it is untitled. */
  leave(discard: boolean): Promise<void> {
    return this.inTurn(() => this.switchTo(null, this.project?.storage.lostFile, discard))
  }

  saveAs(path: string): Promise<void> {
    return this.inTurn(async () => {
      const { current } = this
      const known = current.storage.lostFile
      if (this.isOpen(path)) return
      const lost = current.storage.lostFile
      // The user agreed to replace their own file, and does not know yet that it is another's.
      if (lost && !known && holdsAnotherVersion(lost) && isSameFile(stampOf(path), stampOf(lost.path)))
        throw new Refusal(`${whatHappened(lost)}; choose another name, or save again to replace that version.`)
      const left = await current.moveTo(path)
      if (left !== null && this.untitled?.includes(left)) removeProjectFile(left)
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
    if (attempt(() => this.check() ?? true) === undefined) return false
    const open = this.project?.path
    return Boolean(open && isSameFile(stampOf(open), stampOf(path)))
  }

  private otherThanOpen(given: string): string {
    if (this.isOpen(resolve(given))) throw new Refusal(`"${given}" is the open project itself; choose another name.`)
    return resolve(given)
  }

  /** `known` is the loss of the file that the user had been told of, if any. */
  private switchTo(next: Project | null, known: LostFile | undefined, discard = false): void {
    if (!discard) attempt(() => this.project?.storage.secure())
    this.lostOnLeaving = known ? undefined : this.project?.storage.lostFile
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
