/** Downloads Electron's binary into a checkout, with progress. A slow download may take as long as it needs. */
import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { formatBytes } from '@shared/units'

interface Transfer {
  transferred: number
  /** Null when the server does not say. */
  total: number | null
}

/** The part of `@electron/get`, Electron's own downloader, that is used here. */
interface Downloader {
  downloadArtifact(details: object): Promise<string>
}

/** Milliseconds between two lines of progress. */
const progressInterval = 3000

function progressLines(say: (line: string) => void): (transfer: Transfer) => void {
  let saidAt = -Infinity
  return ({ transferred, total }) => {
    if (performance.now() - saidAt < progressInterval) return
    saidAt = performance.now()
    say(`  ${formatBytes(transferred)}${total ? ` of ${formatBytes(total)}` : ''}`)
  }
}

/** `fetch` says only "fetch failed"; the reason is the innermost cause. */
function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return reasonOf(error.errors[0])
  if (!(error instanceof Error)) return String(error)
  if (error.cause) return reasonOf(error.cause)
  const text = 'stderr' in error && error.stderr ? String(error.stderr) : error.message
  return text.trim().split('\n')[0].replace(/\.$/, '')
}

/**
 * Fills Electron's download cache, checked against the package's checksums, and lets the package's installer unpack from
 * there: by itself the installer is silent for 30 s, and hides why a connection failed. Gives null, or that reason.
 */
export async function downloadElectron(folder: string, say: (line: string) => void): Promise<string | null> {
  const read = (name: string): Record<string, string> => JSON.parse(readFileSync(join(folder, name), 'utf8'))
  const installer = join(folder, 'install.js')
  try {
    const { version } = read('package.json')
    say(`Downloading Electron ${version}, which is needed once ...`)
    const downloader: Downloader = await import(pathToFileURL(createRequire(installer).resolve('@electron/get')).href)
    await downloader.downloadArtifact({
      version,
      artifactName: 'electron',
      platform: process.platform,
      arch: process.arch,
      checksums: read('checksums.json'),
      cacheRoot: process.env.electron_config_cache,
      downloadOptions: { quiet: true, getProgressCallback: progressLines(say) },
    })
    say('Unpacking Electron ...')
    await promisify(execFile)(process.execPath, [installer])
    return null
  } catch (error) {
    return reasonOf(error)
  }
}
