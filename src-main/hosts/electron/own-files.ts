/** The window's files, served under a scheme of Caudal's own: a file: page could read any file on the disk. */
import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { securityHeaders } from '../content-policy'

export const ownScheme = 'caudal'
export const ownOrigin = `${ownScheme}://app`

const types: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
}

/** A picture that the page has made is a blob or data; neither leaves the process. */
export const isOwnRequest = (url: string): boolean =>
  [`${ownOrigin}/`, 'blob:', 'data:'].some((start) => url.startsWith(start))

/** Serves a file of the build. A name with unusual characters or ".." gets a 404 without touching the disk. */
export async function ownFile(folder: string, url: string): Promise<Response> {
  const name = url.startsWith(`${ownOrigin}/`) ? new URL(url).pathname : ''
  const type = /^(\/[\w-][\w.-]*)+$/.test(name) ? types[extname(name)] : undefined
  const content = type && (await readFile(join(folder, name)).catch(() => null))
  if (!content) return new Response(null, { status: 404 })
  return new Response(content, { headers: { ...securityHeaders, 'Content-Type': type } })
}
