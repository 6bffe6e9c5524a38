// Packages the Electron in ELECTRON_OVERRIDE_DIST_PATH, if that is set, so that electron-builder downloads none.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs')
const { join, resolve } = process.getBuiltinModule('node:path')

const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH
const record = join(folder ?? '', 'version')

if (folder && !existsSync(record))
  throw new Error(`ELECTRON_OVERRIDE_DIST_PATH names "${folder}", which holds no Electron; name an unpacked release.`)

module.exports = folder
  ? { electronDist: resolve(folder), electronVersion: readFileSync(record, 'utf8').trim().replace(/^v/, '') }
  : {}
