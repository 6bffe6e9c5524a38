/**
 * Kills the store at seeded moments of a save, a Save As, a migration or a rescue. Afterwards each file must open whole,
 * as it was before the interrupted step or as that step leaves it, and the work must be in one of them.
 */
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { Random } from '@main/engine/simulation/random'
import { chunksInMemory } from '@main/store/columns'
import { formatVersionOf } from '@main/store/migrations'
import { Project } from '@main/store/project'
import { root } from '../support/environment'
import { digestOf } from '../support/projects'

const open = (path) => ['open', path, false, true]
const item = { id: 0, kind: 'model', name: 'a', createdAt: '', version: '', inputs: [1], settings: {}, result: {} }

/** A kill falls in one of the steps from `first` on, counted from 1. */
export const stories = {
  saves: {
    first: 2,
    steps: [
      open('web.caudal'),
      ['duplicate', 'opening', 1],
      ['add', 'opening', item],
      ['keepNames', 'opening', 2, ['GET /items/{id}']],
      ['rename', 'opening', 3, 'b'],
      ['delete', 'opening', [1]],
    ],
  },
  'Save As': {
    first: 2,
    steps: [open('$/untitled/work.caudal'), ['saveAs', 'other.caudal'], ['saveAs', 'new.caudal']],
  },
  migrations: { first: 2, steps: [open('old.caudal'), ['duplicate', 'opening', 1]] },
  // The spare has no name, so the work is safe from a kill only once this step has ended.
  rescues: {
    first: 3,
    steps: [open('web.caudal'), ['remove', 'web.caudal'], ['check'], ['rename', 'opening', 1, 'c']],
  },
}

function makeProject(path, requests) {
  const project = new Project(path, { create: true })
  const times = Float64Array.from({ length: requests }, (_, k) => Math.sqrt(k))
  project.add({ ...item, kind: 'trace', inputs: [] }, chunksInMemory({ times }))
  project.close()
}

function prepare(folder, story) {
  mkdirSync(join(folder, 'untitled'), { recursive: true })
  if (story === 'migrations') return cpSync(join(root, 'test/fixtures/format-1.caudal'), join(folder, 'old.caudal'))
  makeProject(join(folder, story === 'Save As' ? 'untitled/work.caudal' : 'web.caudal'), 150_000)
  if (story === 'Save As') makeProject(join(folder, 'other.caudal'), 1000)
}

/** A digest of all that a project holds, read through its checksums; null for an empty one. */
function contentOf(path) {
  const project = new Project(path, { create: path.includes('untitled') })
  try {
    const items = project.headers().map(({ id, kind }) => {
      const columns = Object.values(kind === 'trace' ? project.columns(id) : {})
      return [project.item(id), columns.map(digestOf)]
    })
    const all = [formatVersionOf(project.storage.file), items, project.keptNames(), project.selections()]
    return items.length > 0 ? digestOf(JSON.stringify(all)) : null
  } finally {
    project.close()
  }
}

const filesIn = (folder) => readdirSync(folder, { recursive: true }) as string[]

/** By file. An untitled project's name is random, so it is left out. */
const contentsIn = (folder) =>
  Object.fromEntries(
    filesIn(folder)
      .filter((name) => name.endsWith('.caudal'))
      .map((name) => [name.replace(/^untitled.*/, 'untitled'), contentOf(join(folder, name))])
      .filter(([, content]) => content),
  )

function launch(folder, cache, steps, kill?) {
  const plan = JSON.stringify({ steps, kill }).replace(/"\$\/(.*?)"/g, (_, name) => JSON.stringify(join(folder, name)))
  return spawn(process.execPath, [join(import.meta.dirname, 'doomed-store.js'), plan], {
    cwd: folder,
    env: { ...process.env, NODE_COMPILE_CACHE: cache },
    stdio: ['pipe', 'pipe', 'inherit'],
  })
}

/** Runs a story to its end. Gives how long each step takes, and the files that it leaves. */
async function rehearse(folder, story) {
  const [start, run, look] = ['start', 'rehearsal', 'look'].map((name) => join(folder, story, name))
  prepare(start, story)
  cpSync(start, run, { recursive: true })
  const child = launch(run, join(folder, 'cache'), stories[story].steps)
  const ends = []
  for await (const line of createInterface({ input: child.stdout })) {
    cpSync(run, look, { recursive: true })
    ends.push({ milliseconds: Number(line), contents: contentsIn(look) })
    rmSync(look, { recursive: true })
    child.stdin.write('\n')
  }
  assert.equal(ends.length, stories[story].steps.length + 1)
  return { start, ends }
}

/** Returns how the kills fell. `interrupted` counts those that left a journal to play back, or a draft. */
export async function killStore(folder, story, kills, { seed = 1, sideBySide = 1 } = {}) {
  const { steps, first } = stories[story]
  const { start, ends } = await rehearse(folder, story)
  const tally = { kills: 0, interrupted: 0, undone: 0, done: 0 }

  async function kill(round) {
    const random = new Random(seed, round)
    const step = first + random.below(steps.length - first + 1)
    const moment = { step, after: 1.1 * random.uniform() * ends[step].milliseconds }
    const run = join(folder, story, `kill-${round}`)
    cpSync(start, run, { recursive: true })
    const [code] = await once(launch(run, join(folder, 'cache'), steps, moment), 'exit')
    const where = `${story}, seed ${seed}, round ${round}, step ${step}`
    assert.equal(code, process.platform === 'win32' ? 1 : null, where)
    const isDebris = (name) => /(-journal|\.part)$/.test(name) && statSync(join(run, name)).size > 0
    if (filesIn(run).some(isDebris)) tally.interrupted++

    const [before, found, after] = [ends[step - 1].contents, contentsIn(run), ends[step].contents]
    const names = Object.keys({ ...before, ...found, ...after })
    for (const name of names)
      assert.ok([before[name], after[name]].includes(found[name]), `${where}: ${name} is neither old nor new`)
    const isAsIn = (contents) => Object.keys(contents).every((name) => found[name] === contents[name])
    assert.ok(isAsIn(before) || isAsIn(after), `${where}: work is lost`)
    tally[isAsIn(after) ? 'done' : 'undone']++
    rmSync(run, { recursive: true })
  }

  const lane = async () => {
    while (tally.kills < kills) await kill(tally.kills++)
  }
  await Promise.all(Array.from({ length: sideBySide }, lane))
  return tally
}
