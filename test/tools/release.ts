/** What the tools that record a release share. */
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'

export function refuse(sentence) {
  console.error(sentence)
  process.exit(1)
}

/** The built git checkout that the command line names, and its commit. */
export function namedRelease() {
  const checkout = resolve(process.argv[2] ?? refuse('No release was named; give the path of a built checkout of it.'))
  if (!existsSync(join(checkout, 'out/main')))
    refuse(`"${checkout}" holds no built Caudal; check the release out there and run "npm ci".`)
  const commit = execFileSync('git', ['-C', checkout, 'rev-parse', 'HEAD'], { encoding: 'utf8' }).slice(0, 7)
  return { checkout, commit }
}
