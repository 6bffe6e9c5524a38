/** Private folders for files that must not outlive this process: the sample log, dropped logs, piped exports. */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join } from 'node:path'

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}

/** The folders that this process has made and not removed. */
const made = new Set<string>()

const scratchName = /^caudal-scratch-(\d+)-\w{6}$/

export const isScratch = (file: string): boolean => scratchName.test(basename(dirname(file)))

export function removeScratch(folder: string): void {
  made.delete(folder)
  try {
    rmSync(folder, { recursive: true, force: true })
  } catch {
    // It is another user's, or still open on Windows; `sweepScratch` tries again later.
  }
}

/** The folders of the other processes that are running. */
export const othersScratch = (): string[] =>
  readdirSync(tmpdir()).flatMap((name) => {
    const pid = Number(scratchName.exec(name)?.[1])
    return pid && pid !== process.pid && isRunning(pid) ? join(tmpdir(), name) : []
  })

/** Removes the folders of processes that were killed before they could remove them. */
export function sweepScratch(): void {
  for (const name of readdirSync(tmpdir())) {
    const pid = scratchName.exec(name)?.[1]
    if (pid && !isRunning(Number(pid))) removeScratch(join(tmpdir(), name))
  }
}

const removeAll = (): void => made.forEach(removeScratch)

/** The folder is removed when the process exits, if not before. */
export function makeScratch(): string {
  const folder = mkdtempSync(join(tmpdir(), `caudal-scratch-${process.pid}-`))
  made.add(folder)
  process.off('exit', removeAll).on('exit', removeAll)
  return folder
}
