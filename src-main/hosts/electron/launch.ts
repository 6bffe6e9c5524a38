import { existsSync } from 'node:fs'
import { z } from 'zod'
import type { DesktopCommand } from '@shared/bridge'
import { launchPath } from '../launch-path'

export const launchSchema = z.object({ args: z.array(z.string()), folder: z.string() })

/** The arguments of a launch, and its working folder. */
export type Launch = z.output<typeof launchSchema>

/** Asks for the files to be opened, or names the first that does not exist. */
function opening(files: string[]): DesktopCommand {
  const missing = files.find((path) => !existsSync(path))
  return missing ? { refusal: `There is no file "${missing}"; check the path.` } : { files }
}

/** What a launch asks of the window. Switches other than --sample are Chromium's. */
export function commandsFrom({ args, folder }: Launch): DesktopCommand[] {
  const files = args.filter((each) => each && !each.startsWith('-')).map((each) => launchPath(each, folder))
  return [
    ...(files.length > 0 ? [opening(files)] : []),
    ...(args.includes('--sample') ? [{ name: 'sample' as const }] : []),
  ]
}
