/** Keeps the window to its own files: no network, no navigation, no new windows, no downloads, no permissions. */
import { app, protocol, session } from 'electron'
import { builtPaths } from '../built-paths'
import { isOwnRequest, ownFile, ownOrigin, ownScheme } from './own-files'

export const windowUrl = `${ownOrigin}/index.html`

export function confineBeforeReady(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: ownScheme, privileges: { standard: true, secure: true } }])
  // Chromium itself would otherwise look for a proxy; with these it can resolve no name at all.
  app.commandLine.appendSwitch('no-proxy-server')
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND')
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
    contents.on('will-frame-navigate', (event) => event.preventDefault())
    contents.on('will-attach-webview', (event) => event.preventDefault())
  })
}

export function confineSession(): void {
  const own = session.defaultSession
  protocol.handle(ownScheme, ({ url }) => ownFile(builtPaths.renderer, url))
  own.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: !isOwnRequest(url) }))
  own.on('will-download', (event) => event.preventDefault())
  own.setPermissionRequestHandler((_contents, _permission, answer) => answer(false))
  own.setPermissionCheckHandler(() => false)
  own.setDevicePermissionHandler(() => false)
  // The spellchecker fetches its dictionaries even when it is off, unless it has no language.
  own.setSpellCheckerEnabled(false)
  own.setSpellCheckerLanguages([])
}
