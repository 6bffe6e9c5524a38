/** Private folders for files that must not outlive this process: the sample log, and logs dropped on a browser. */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}

export function removeScratch(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true })
  } catch {
    // It is another user's, or still open on Windows; `sweepScratch` tries again later.
  }
}

/** Removes the folders of processes that were killed before they could remove them. */
export function sweepScratch(): void {
  for (const name of readdirSync(tmpdir())) {
    const pid = /^caudal-scratch-(\d+)-\w{6}$/.exec(name)?.[1]
    if (pid && !isRunning(Number(pid))) removeScratch(join(tmpdir(), name))
  }
}

export const makeScratch = (): string => mkdtempSync(join(tmpdir(), `caudal-scratch-${process.pid}-`))
