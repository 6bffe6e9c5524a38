import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The absolute path that an argument names. A Linux file manager may hand over a file: URL in place of a path. */
export function launchPath(argument: string, folder: string): string {
  try {
    return fileURLToPath(argument)
  } catch {
    return resolve(folder, argument)
  }
}
