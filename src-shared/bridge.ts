import { z } from 'zod'
import type { Channel, Reply } from './rpc'

export const pathRequestSchema = z.object({
  mode: z.enum(['open', 'open-many', 'open-folder', 'save']),
  title: z.string().max(1000),
  /** The suggested file name, when saving. */
  name: z.string().max(1000).optional(),
  extensions: z.array(z.string().max(20)).max(50).optional(),
})

export type PathRequest = z.output<typeof pathRequestSchema>

/** What the native menu and the window's own project menu offer. A `key` is pressed with Ctrl, or Cmd on macOS. */
export const commands = {
  new: { label: 'New project…', key: 'N' },
  open: { label: 'Open project…', key: 'O' },
  saveAs: { label: 'Save project as…', key: 'S' },
  shareModels: { label: 'Share models only…', key: null },
  close: { label: 'Close project', key: null },
  analyse: { label: 'Analyse a log…', key: 'L' },
  analyseFolder: { label: 'Analyse a folder of logs…', key: undefined },
  sample: { label: 'Try the sample', key: null },
  find: { label: 'Go to…', key: 'K' },
  help: { label: 'Terms and keys', key: '/' },
} as const

export type CommandName = keyof typeof commands

/** A menu's command, files that the system handed to the application, or why those cannot be opened. */
export type DesktopCommand = { name: CommandName } | { files: string[] } | { refusal: string }

/** What Electron's preload script puts on `window.caudal`. It is absent under the browser host. */
export interface DesktopBridge extends Channel {
  /** Shows a native dialog; empty when the user cancels. */
  choosePaths(request: PathRequest): Promise<string[]>
  /** Shows the save dialog, and writes the content there. The path is null when the user cancels. */
  saveFile(request: PathRequest, content: Uint8Array): Promise<Reply<string | null>>
  /** Opens a file that Caudal has written since its launch, or shows it in its folder. */
  showFile(path: string, how: 'open' | 'folder'): Promise<Reply<void>>
  /** Where a dropped file lies; empty when it is not on disk. */
  pathOf(file: File): string
  /** Commands that came before this call are delivered after it. */
  onCommand(receive: (command: DesktopCommand) => void): void
}

/** True for a file that the system shows when it is opened. An exported script might be run instead. */
export const isDocument = (path: string): boolean => /\.(pdf|png|svg|csv|json|txt|log)$/i.test(path)

/** True when the name ends in one of the request's extensions, compressed or not, or when it asks for none. */
export function hasExtension(name: string, { extensions = [] }: PathRequest): boolean {
  const endings = extensions.flatMap((extension) => [`.${extension}`, `.${extension}.gz`])
  return endings.length === 0 || endings.some((ending) => name.toLowerCase().endsWith(ending))
}

export const withExtension = (path: string, request: PathRequest): string =>
  hasExtension(path, request) ? path : `${path}.${request.extensions?.[0]}`
