/**
 * Where an open project is read from and written to. While its file is sound, each change goes to the file and then to
 * a spare copy. When the file is lost, the project goes on from the spare, and nothing more is written to that path.
 */
import { truncateSync } from 'node:fs'
import type { Database } from 'better-sqlite3'
import { isFileTrouble, whatHappened, type FileTrouble, type LostFile } from '@shared/lost-file'
import { Refusal } from '@shared/refusal'
import { attempt } from '../files/attempt'
import { copyColumns, copyItems, hasColumns, holdsSameWork, tracesWithoutColumns } from './copy-tables'
import { isSameFile, stampOf, troubleSince, type FileStamp } from './file-stamp'
import { abandonDatabase, openDatabase, releaseJournal, type Access } from './open-database'
import { removeProjectFile, writeProjectFile } from './project-file'
import { projectRefusal } from './project-refusal'
import { spareOf, type Spare } from './spare'
import { faultOf, storeRefusal } from './store-errors'

export interface Safeguards {
  /** Whether the spare copy of the project at this path holds the traces' columns too. */
  sparesColumns(path: string): boolean
  /** A path for a new untitled project. Without one, a project that loses its file lasts only until it is closed. */
  untitledPath?(): string
}

export interface StorageAccess extends Access {
  /** Without them the file is not watched, and has no spare. */
  safeguards?: Safeguards
}

/** One transaction. It is run on each copy, and must do the same on each. */
export type Change<Value> = (database: Database, withColumns: boolean) => Value

export class Storage {
  lostFile?: LostFile
  /** The file at `path`, or a temporary database if that is null. */
  private database: Database
  private stamp?: FileStamp
  private spare?: Spare
  /** The lost file, while it is the only holder of some columns. It is only read. */
  private remains?: Database
  private readonly safeguards?: Safeguards

  constructor(
    public path: string | null,
    { safeguards, ...access }: StorageAccess = {},
  ) {
    this.safeguards = safeguards
    this.database = openDatabase(path, access)
    this.watch()
  }

  /** For questions about the file itself, such as its format. */
  get file(): Database {
    return this.database
  }

  read<Value>(work: (database: Database) => Value): Value {
    return this.guarded(() => work(this.spare?.database ?? this.database))
  }

  readColumns<Value>(itemId: number, work: (database: Database) => Value): Value {
    if (this.spare?.withColumns) return this.read(work)
    if (!this.database.inTransaction) this.check()
    return this.guarded(() => {
      if (!this.lostFile || hasColumns(this.database, itemId)) return work(this.database)
      if (this.remains && hasColumns(this.remains, itemId)) return work(this.remains)
      throw new Refusal(`${whatHappened(this.lostFile)}, so the trace cannot be read; import the log again.`)
    })
  }

  /** `repeatable` marks a large change that the user can simply make again, such as an import. */
  write<Value>(change: Change<Value>, repeatable = false): Value {
    this.check()
    if (this.database.readonly) throw projectRefusal(this.path ?? 'Untitled', 'readOnly')
    let value: Value
    try {
      if (this.stamp) releaseJournal(this.database)
      value = this.database.transaction(change).immediate(this.database, true)
    } catch (error) {
      return this.writeElsewhere(change, error, repeatable)
    }
    this.mirror(change)
    const trouble = this.restamp()
    if (trouble) this.leaveFile(trouble)
    return value
  }

  /** Looks whether the file is still this project's, and leaves it if not. */
  check(): void {
    const trouble = this.stamp && this.path !== null && troubleSince(this.stamp, this.path)
    if (trouble === 'touched') this.reopen()
    else if (trouble) this.leaveFile(trouble)
  }

  /** Copies the project and switches to the copy. What is saved meanwhile is copied too. Returns the path that it left. */
  async moveTo(path: string): Promise<string | null> {
    await writeProjectFile(path, (draft) => this.copyTo(draft))
    const copy = openDatabase(path)
    const left = this.path
    this.switchTo(copy, path, undefined)
    return left
  }

  /** A last chance for work that has no file to become an untitled project. */
  secure(): void {
    this.check()
    if (this.lostFile?.kept === false) this.keepAsUntitled(this.lostFile)
  }

  close(): void {
    this.database.close()
    this.spare?.database.close()
    this.closeRemains()
  }

  private watch(): void {
    if (!this.safeguards || this.path === null) return
    this.stamp = stampOf(this.path)
    const withColumns = this.safeguards.sparesColumns(this.path)
    if (this.spare?.withColumns === withColumns) return
    this.spare?.database.close()
    this.spare = spareOf(this.database, withColumns)
  }

  /** Takes the file's new size and time after a write of Caudal's own. It may have been swapped during the write. */
  private restamp(): FileTrouble | null {
    if (!this.stamp || this.path === null) return null
    const now = stampOf(this.path)
    if (!isSameFile(this.stamp, now)) return troubleSince(this.stamp, this.path) as FileTrouble | null
    this.stamp = now
    return null
  }

  private mirror(change: Change<unknown>): void {
    if (!this.spare) return
    const { database, withColumns } = this.spare
    try {
      database.transaction(change)(database, withColumns)
    } catch {
      database.close()
      this.spare = spareOf(this.database, false)
    }
  }

  /** Makes in the spare a change that the file could not take. If that fails too, the project stays as it was. */
  private writeElsewhere<Value>(change: Change<Value>, error: unknown, repeatable: boolean): Value {
    const refusal = storeRefusal(error, this.path ?? 'Untitled')
    const fault = faultOf(error)
    const lost = this.restamp()
    const trouble = lost ?? (fault === 'unreachable' ? 'readOnly' : fault)
    if (!this.spare || !trouble || !isFileTrouble(trouble)) throw refusal
    const isCommand = !this.safeguards?.untitledPath
    if (repeatable && !lost && !isCommand) throw refusal
    const { database } = this.spare
    const inSpare = (withColumns: boolean): { value: Value } | undefined =>
      attempt(() => ({ value: database.transaction(change)(database, withColumns) }))
    // A command only has to print its result, which it often can without the columns.
    const outcome = inSpare(true) ?? (isCommand ? inSpare(false) : undefined)
    if (!outcome) throw refusal
    this.leaveFile(trouble)
    return outcome.value
  }

  /** Goes on in a file of which only the time has changed, as after some backups. SQLite's cache of it is void. */
  private reopen(): void {
    const { path, spare } = this
    if (path === null || !spare) return this.leaveFile('changed')
    abandonDatabase(this.database)
    const stamp = stampOf(path)
    const reopened = attempt(() => openDatabase(path))
    this.database = reopened ?? this.database
    if (reopened && attempt(() => holdsSameWork(reopened, spare.database))) this.stamp = stamp
    else this.leaveFile('changed')
  }

  private leaveFile(trouble: FileTrouble): void {
    const path = this.path ?? 'Untitled'
    const spare = this.spare ?? (trouble === 'changed' ? undefined : spareOf(this.database, false))
    if (!spare) throw new Refusal(`${whatHappened({ path, trouble, kept: false })}; open it again, or a copy of it.`)
    if (spare.withColumns || trouble === 'changed') abandonDatabase(this.database)
    else this.remains = this.database
    this.database = spare.database
    this.path = null
    this.spare = this.stamp = undefined
    // The user's own file is the one to name, even if the untitled project that followed it is lost in turn.
    this.lostFile = { path, trouble, ...this.lostFile, kept: false }
    this.keepAsUntitled(this.lostFile)
  }

  private keepAsUntitled(lostFile: LostFile): void {
    const path = this.safeguards?.untitledPath?.()
    if (path === undefined) return
    const copy = attempt(() => this.copyRowsTo(path))
    if (!copy) return void attempt(() => removeProjectFile(path))
    const tracesLost = tracesWithoutColumns(copy).length > 0
    this.switchTo(copy, path, { ...lostFile, kept: true, ...(tracesLost && { tracesLost }) })
  }

  private switchTo(copy: Database, path: string, lostFile: LostFile | undefined): void {
    this.database.close()
    this.closeRemains()
    this.database = copy
    this.path = path
    this.lostFile = lostFile
    this.watch()
  }

  /** In one transaction, so a crash leaves the copy whole or empty. */
  private copyRowsTo(path: string): Database {
    const copy = openDatabase(path, { create: true })
    try {
      copy.transaction(() => {
        copyItems(this.database, copy)
        for (const source of [this.database, this.remains]) if (source) copyColumns(source, copy)
      })()
      return copy
    } catch (error) {
      copy.close()
      throw error
    }
  }

  /** A few pages at a time, so that other calls are answered meanwhile. It starts again if the file is lost on the way. */
  private async copyTo(draft: string): Promise<void> {
    this.check()
    if (this.remains) return void this.copyRowsTo(draft).close()
    const source = this.database
    try {
      await source.backup(draft)
      this.check()
    } catch (error) {
      this.check()
      // A drive that was pulled out may still answer for the file's name, and fail only when it is read.
      if (source === this.database && faultOf(error) === 'failing' && this.isUnreadable()) this.leaveFile('failing')
      if (source === this.database) throw error
    }
    if (source === this.database) return
    truncateSync(draft)
    return this.copyTo(draft)
  }

  private isUnreadable(): boolean {
    const { database, spare } = this
    return spare !== undefined && attempt(() => holdsSameWork(database, spare.database)) === undefined
  }

  private closeRemains(): void {
    if (this.remains) abandonDatabase(this.remains)
    this.remains = undefined
  }

  private guarded<Value>(work: () => Value): Value {
    try {
      return work()
    } catch (error) {
      throw storeRefusal(error, this.path ?? this.lostFile?.path ?? 'Untitled')
    }
  }
}
