import * as fs from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { describe, expect, it, onTestFinished } from 'vitest'
import { fillWithText, replaceFile } from '@main/export/output-file'
import { scratchFolder } from '../support/environment'

const write = (path, pieces) => replaceFile(path, (file) => fillWithText({ ...file, force: true }, pieces))

function existing(content, name = 'out.txt') {
  const folder = scratchFolder(onTestFinished)
  const path = join(folder, name)
  fs.writeFileSync(path, content, { mode: 0o600 })
  return { folder, path }
}

describe('writing a file', () => {
  it('leaves the old file, and no draft, when the work fails half way', async () => {
    const { folder, path } = existing('old')
    function* pieces() {
      yield 'x'.repeat(200_000)
      throw new Error('half way')
    }
    await expect(write(path, pieces())).rejects.toThrow('half way')
    expect([fs.readdirSync(folder), fs.readFileSync(path, 'utf8')]).toEqual([['out.txt'], 'old'])
  })

  it('removes the draft at the moment of a cancel', async () => {
    const { folder, path } = existing('old')
    const cancel = new AbortController()
    let left
    const work = (file) => {
      cancel.abort()
      left = fs.readdirSync(folder)
      return fillWithText({ ...file, force: true }, ['new'])
    }
    await expect(replaceFile(path, work, cancel.signal)).rejects.toThrow()
    expect([left, fs.readFileSync(path, 'utf8')]).toEqual([['out.txt'], 'old'])
  })

  it.skipIf(process.platform === 'win32')('writes through a link, and keeps a private file private', async () => {
    const { folder, path } = existing('old')
    fs.symlinkSync(path, join(folder, 'link'))
    await write(join(folder, 'link'), ['new'])
    expect([fs.readFileSync(path, 'utf8'), fs.statSync(path).mode & 0o777]).toEqual(['new', 0o600])
  })

  it('compresses a name that ends in .gz', async () => {
    const { path } = existing('', 'out.gz')
    await write(path, ['a', 'b'])
    expect(gunzipSync(fs.readFileSync(path)).toString()).toBe('ab')
  })

  it('refuses a project under any name, a folder, and a folder that is not there', async () => {
    const { folder, path } = existing('SQLite format 3\0')
    await expect(write(path, ['x'])).rejects.toThrow(/it is a project/)
    await expect(write(join(folder, 'new.caudal'), ['x'])).rejects.toThrow(/name of a project/)
    await expect(write(folder, ['x'])).rejects.toThrow(/it is a folder/)
    await expect(write(join(folder, 'no/file'), ['x'])).rejects.toThrow(/no such file or folder/)
    expect(fs.readdirSync(folder)).toEqual(['out.txt'])
  })
})
