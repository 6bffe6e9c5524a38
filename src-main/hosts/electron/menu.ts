import type { MenuItemConstructorOptions as Entry } from 'electron'
import type { RecentProject } from '@shared/api'
import { commands, type CommandName, type DesktopCommand } from '@shared/bridge'

const separator: Entry = { type: 'separator' }

/** The native menu. It only sends commands: the page carries them out, as it does for its own menus. */
export function menuTemplate(
  platform: NodeJS.Platform,
  recent: RecentProject[],
  send: (command: DesktopCommand) => void,
): Entry[] {
  const onMac = (...entries: Entry[]): Entry[] => (platform === 'darwin' ? entries : [])
  const offMac = (...entries: Entry[]): Entry[] => (platform === 'darwin' ? [] : entries)
  const entry = (name: CommandName): Entry => {
    const { label, key } = commands[name]
    return { id: name, label, accelerator: key ? `CmdOrCtrl+${key}` : undefined, click: () => send({ name }) }
  }
  const projects = recent.map(({ path, name, untitled }) => ({
    // A single "&" would mark a mnemonic.
    label: (untitled ? `Untitled: ${name}` : path).replaceAll('&', '&&'),
    click: () => send({ files: [path] }),
  }))

  const opening = [entry('new'), entry('open'), { label: 'Open recent', enabled: recent.length > 0, submenu: projects }]
  const saving = [entry('saveAs'), entry('shareModels'), entry('close'), ...offMac(separator, { role: 'quit' })]
  const zooming: Entry[] = [{ role: 'zoomIn' }, { role: 'zoomOut' }, { role: 'resetZoom' }]
  return [
    ...onMac({ role: 'appMenu' }),
    {
      label: '&File',
      submenu: [...opening, separator, entry('analyse'), entry('analyseFolder'), entry('sample'), separator, ...saving],
    },
    { role: 'editMenu' },
    { label: '&View', submenu: [entry('find'), separator, ...zooming, separator, { role: 'togglefullscreen' }] },
    ...onMac({ role: 'windowMenu' }),
    { label: '&Help', role: 'help', submenu: [entry('help'), ...offMac({ role: 'about' })] },
  ]
}
