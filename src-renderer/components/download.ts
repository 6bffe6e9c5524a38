import { desktop } from '../state/connection'
import { clearErrors, notify } from '../state/notices'
import { fromDesktop } from '../state/paths'

/** Saves what the page has made. A browser puts it among its downloads; the desktop window asks where. */
export async function download(title: string, extension: string, content: Blob): Promise<void> {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['caudal']
  const name = `${words.join('-').slice(0, 80)}.${extension}`
  if (desktop) {
    clearErrors()
    const request = {
      mode: 'save' as const,
      title: `Save as ${extension.toUpperCase()}`,
      name,
      extensions: [extension],
    }
    const path = await fromDesktop(desktop.saveFile(request, new Uint8Array(await content.arrayBuffer())))
    if (path) notify(`Wrote ${path}`, 'success', path)
    return
  }
  const href = URL.createObjectURL(content)
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

export const downloadCsv = (title: string, csv: string): Promise<void> =>
  download(title, 'csv', new Blob([csv], { type: 'text/csv' }))
