import { join } from 'node:path'
import { BrowserWindow, Menu, nativeTheme, screen } from 'electron'
import type { Home } from '../../store/home'
import { builtPaths } from '../built-paths'

const defaultSize = { width: 1360, height: 860, maximized: false }

/** Opens at the size that it last had, as far as the screen allows. The system chooses its position. */
export function createWindow(home: Home): BrowserWindow {
  const { width, height, maximized } = home.preferences().window ?? defaultSize
  const workArea = screen.getPrimaryDisplay().workAreaSize
  const window = new BrowserWindow({
    width: Math.min(width, workArea.width),
    height: Math.min(height, workArea.height),
    minWidth: 920,
    minHeight: 560,
    title: 'Caudal',
    icon: join(builtPaths.root, 'resources', 'icons', 'icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#131518' : '#f4f5f7',
    webPreferences: {
      preload: builtPaths.preload,
      contextIsolation: true,
      nodeIntegration: false,
      sandbox: true,
      spellcheck: false,
    },
  })
  if (maximized) window.maximize()

  window.on('close', () => {
    const { width, height } = window.getNormalBounds()
    home.update({ window: { width, height, maximized: window.isMaximized() } })
  })
  window.webContents.on('context-menu', (_, { isEditable, selectionText }) => {
    const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const)
    if (isEditable || selectionText) Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window })
  })
  return window
}
