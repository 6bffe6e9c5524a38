import { readFileSync } from 'node:fs'

/** The resident bytes of a process and all that it started. Pages that they share count once for each. */
export function treeBytes(pid) {
  try {
    const own = 1024 * Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0)
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean)
    return children.reduce((bytes, child) => bytes + treeBytes(child), own)
  } catch {
    return 0
  }
}
