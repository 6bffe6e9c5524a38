/** How the command line finds, downloads and starts Electron. A script stands in for it; test/electron runs the real one. */
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { chmodSync, copyFileSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { installedBinary } from '@main/hosts/cli/electron-binary'
import { downloadElectron } from '@main/hosts/cli/electron-download'
import { sandboxFlags, sandboxRemedy } from '@main/hosts/cli/sandbox'
import { zipOf } from '../import/packed'
import { caudal } from '../support/cli'
import { fileIn, root, scratchFolder } from '../support/environment'

const onLinux = process.platform === 'linux'

describe.skipIf(!onLinux)('caudal with files', () => {
  /** Runs the command with a folder whose "electron" is this shell script. */
  function withElectron(script, ...names) {
    const folder = scratchFolder(onTestFinished)
    if (script) chmodSync(fileIn(folder, 'electron', `#!/bin/sh\n${script}`), 0o755)
    fileIn(folder, 'web.log', '')
    const env = { DISPLAY: 'stand-in', ELECTRON_OVERRIDE_DIST_PATH: folder }
    return caudal(
      names.map((name) => join(folder, name)),
      { env },
    )
  }

  it('hands them to the Electron that ELECTRON_OVERRIDE_DIST_PATH names', async () => {
    const { code, stdout } = await withElectron('echo "$@"', 'web.log')
    expect(code).toBe(0)
    expect(stdout).toMatch(new RegExp(`^${root} .*/web\\.log\\n$`))
  })

  it.each([
    ['a missing log', 'echo opened', ['web.log', 'absent.log'], /There is no file ".*absent\.log"/],
    ['a missing project', 'echo opened', ['absent.caudal'], /There is no file ".*absent\.caudal"/],
    ['a folder with no Electron', null, ['web.log'], /ELECTRON_OVERRIDE_DIST_PATH leads to no file ".*electron"/],
    ['an Electron that stops', 'exit 7', ['web.log'], /stopped at once with exit code 7|not let its sandbox start/],
  ])('names %s, and exits with 1', async (_, script, names, sentence) => {
    expect(await withElectron(script, ...names)).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(sentence),
    })
  })
})

describe.skipIf(!onLinux)('the sandbox', () => {
  it('is switched off for root alone', () => {
    expect([0, 1, 1000].map((uid) => sandboxFlags(uid))).toEqual([['--no-sandbox'], [], []])
  })

  it('has a remedy under AppArmor that covers one binary, and leaves the sandbox on', () => {
    const remedy = sandboxRemedy('apparmor', '/home/me/my [tools]/caudal-desktop')
    expect(remedy).toContain('"/home/me/my \\[tools\\]/caudal-desktop" flags=(unconfined) {\n  userns,\n}')
    const [, file] = /sudo tee (\S+)/.exec(remedy)!
    expect(remedy).toContain(`apparmor_parser --replace ${file}`)
    expect(sandboxRemedy('apparmor', '/opt/other/caudal-desktop')).not.toContain(file)
    expect(remedy).not.toMatch(/no-sandbox|sysctl/)
  })

  it('has a remedy where there are no user namespaces', () => {
    expect(sandboxRemedy('no-namespaces', "/o'neil/electron")).toContain(`chmod 4755 '/o'\\''neil/chrome-sandbox'`)
  })
})

describe.skipIf(!onLinux)("Electron's download", () => {
  const zip = zipOf({ electron: 'the binary' })
  afterEach(() => void vi.unstubAllEnvs())

  /** Downloads from a server on loopback into a package that has Electron's own installer, and expects `zip`. */
  async function downloadFrom(respond) {
    const folder = scratchFolder(onTestFinished)
    const own = join(folder, 'electron')
    mkdirSync(own)
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'))
    copyFileSync(join(root, 'node_modules/electron/install.js'), join(own, 'install.js'))
    fileIn(own, 'package.json', '{ "version": "45.0.0" }')
    const digest = createHash('sha256').update(zip).digest('hex')
    fileIn(own, 'checksums.json', JSON.stringify({ [`electron-v45.0.0-linux-${process.arch}.zip`]: digest }))

    let requests = 0
    const server = createServer((_, response) => (requests++, respond(response))).listen(0, '127.0.0.1')
    onTestFinished(() => void server.close())
    await once(server, 'listening')
    // Of the names for a mirror, this one overrides all others.
    vi.stubEnv('npm_config_electron_mirror', `http://127.0.0.1:${server.address().port}/`)
    vi.stubEnv('electron_config_cache', join(folder, 'cache'))
    for (const name of ['ELECTRON_OVERRIDE_DIST_PATH', 'ELECTRON_GET_USE_PROXY']) vi.stubEnv(name, undefined)
    const said: string[] = []
    const failure = await downloadElectron(own, (line) => said.push(line))
    return { failure, said, requests, binary: installedBinary(own) }
  }

  it('shows its progress, and installs the binary from one request', async () => {
    const { failure, said, requests, binary } = await downloadFrom((response) => response.end(zip))
    expect({ failure, requests }).toEqual({ failure: null, requests: 1 })
    expect(said.join('\n')).toMatch(
      new RegExp(`^Downloading Electron 45\\.0\\.0.*\\n.* of ${zip.length} .*\\nUnpacking`),
    )
    expect(readFileSync(binary, 'utf8')).toBe('the binary')
  })

  it.each([
    ['a refusal', (response) => response.writeHead(403).end(), /403 \(Forbidden\)/],
    ['a broken connection', (response) => response.destroy(), /other side closed|ECONNRESET/],
    ['another file', (response) => response.end('Sign in to the network'), /checksum/],
  ])('gives the real error after %s', async (_, respond, reason) => {
    expect(await downloadFrom(respond)).toMatchObject({ failure: expect.stringMatching(reason), binary: null })
  })
})
