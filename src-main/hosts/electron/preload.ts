import { contextBridge, ipcRenderer, webUtils } from 'electron'
import type { DesktopBridge, DesktopCommand } from '@shared/bridge'

const bridge: DesktopBridge = {
  send: (text) => ipcRenderer.send('api', text),
  listen: (receive) => void ipcRenderer.on('api', (_, text: string) => receive(text)),
  choosePaths: (request) => ipcRenderer.invoke('choose-paths', request),
  saveFile: (request, content) => ipcRenderer.invoke('save-file', request, content),
  showFile: (path, how) => ipcRenderer.invoke('show-file', path, how),
  pathOf: (file) => webUtils.getPathForFile(file),
  onCommand(receive) {
    ipcRenderer.on('command', (_, command: DesktopCommand) => receive(command))
    ipcRenderer.send('listening')
  },
}

contextBridge.exposeInMainWorld('caudal', bridge)
