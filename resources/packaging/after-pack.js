// electron-builder calls this on the unpacked application, before it signs it and makes the installers.
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { FuseV1Options, FuseVersion } from '@electron/fuses'

/** @param {string} platform @returns {import('@electron/fuses').FuseConfig} */
const fusesFor = (platform) => ({
  version: FuseVersion.V1,
  // The command line and its engines are this binary running as Node.
  [FuseV1Options.RunAsNode]: true,
  [FuseV1Options.EnableNodeOptionsEnvironmentVariable]: false,
  [FuseV1Options.EnableNodeCliInspectArguments]: false,
  [FuseV1Options.OnlyLoadAppFromAsar]: true,
  // Electron has no such check on Linux.
  [FuseV1Options.EnableEmbeddedAsarIntegrityValidation]: platform !== 'linux',
  [FuseV1Options.GrantFileProtocolExtraPrivileges]: false,
  // Caudal keeps no cookie, and the key would make the system ask for the user's keychain.
  [FuseV1Options.EnableCookieEncryption]: false,
  // Apple silicon starts no binary that was changed after it was signed.
  resetAdHocDarwinSignature: platform === 'darwin',
})

/** @param {string} target @returns {void} */
function addShellCommand(target) {
  copyFileSync(join(import.meta.dirname, 'caudal'), target)
  chmodSync(target, 0o755)
}

/** @type {Record<string, (folder: string, resources: string) => void>} */
const addCommand = {
  // The command takes the binary's name, which the .deb links into /usr/bin and names in its desktop entry.
  linux(folder) {
    renameSync(join(folder, 'caudal'), join(folder, 'caudal-desktop'))
    addShellCommand(join(folder, 'caudal'))
  },
  darwin(_, resources) {
    mkdirSync(join(resources, 'bin'))
    addShellCommand(join(resources, 'bin', 'caudal'))
  },
  // Beside Caudal.exe, the script would never be the one that "caudal" finds.
  win32(folder) {
    mkdirSync(join(folder, 'bin'))
    const script = readFileSync(join(import.meta.dirname, 'caudal.cmd'), 'utf8')
    writeFileSync(join(folder, 'bin', 'caudal.cmd'), script.replace(/\r?\n/g, '\r\n'))
  },
}

/** @param {import('electron-builder').AfterPackContext} context @returns {Promise<void>} */
export default async function afterPack(context) {
  const { appOutDir, electronPlatformName: platform, packager } = context
  const resources = packager.getResourcesDir(appOutDir)

  // An Electron that was given as a folder still has its demonstration application.
  rmSync(join(resources, 'default_app.asar'), { force: true })
  const sqlite = join(resources, 'app.asar.unpacked', 'node_modules', 'better-sqlite3', 'prebuilds')
  for (const name of readdirSync(sqlite)) if (!name.startsWith(`${platform}-`)) rmSync(join(sqlite, name))

  // The `electronFuses` setting acts after this hook, when the Linux binary has another name.
  await packager.addElectronFuses(context, fusesFor(platform))
  addCommand[platform](appOutDir, resources)
}
