/** Uses every route, API method and event of `caudal serve`, with a client that shares no code with the server. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { WebSocket } from 'ws'
import { launcherOf } from './declared'
import { runStudies } from './study-cases'

function printedAddress(child): Promise<URL> {
  let printed = ''
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => {
        const found = /(http:\S+)\n/.exec((printed += text))
        if (found) resolve(new URL(found[1]))
      })
    child.on('close', () => reject(new Error(printed)))
  })
}

/** Speaks birpc's messages. The function that it gives answers with `{ value }` or `{ error }`. */
async function connect({ host, origin, search }, onEvent) {
  const socket = new WebSocket(`ws://${host}/api${search}`, { origin })
  await once(socket, 'open')
  const waiting = []
  socket.on('error', () => {})
  socket.on('close', () => waiting.forEach((answer) => answer({ error: 'The socket closed.' })))
  socket.on('message', (text) => {
    const message = JSON.parse(String(text))
    if (message.m === 'notify') onEvent(message.a[0])
    else waiting[Number(message.i)](message.r)
  })
  return (method, ...args) =>
    new Promise((answer) => {
      const id = String(waiting.push(answer) - 1)
      socket.send(JSON.stringify({ t: 'q', i: id, m: 'call', a: [method, args] }))
    })
}

/** An item's settings and result depend on its kind, so they are described apart from the rest of it. */
const withoutContents = (item) => ({ ...item, settings: item.settings && {}, result: item.result && {} })

async function useRoutes({ origin, search }, keep) {
  for (const method of ['GET', 'HEAD']) {
    const page = await fetch(`${origin}/${search}`, { method })
    keep(`route ${method} /`, { status: page.status, type: page.headers.get('content-type') }, { status: 200 })
    await page.arrayBuffer()
  }
  const drop = await fetch(`${origin}/drop${search}&name=a.txt`, { method: 'POST', headers: { origin }, body: '1\n' })
  keep('route POST /drop', await drop.json())
}

async function useApi(send, keep, folder) {
  async function call(method, ...args) {
    const { value = null, error } = await send(method, ...args)
    if (error) throw new Error(`${method}: ${error}`)
    keep(`answer of ${method}`, method === 'item' || method === 'finished' ? withoutContents(value) : value)
    return value
  }
  await call('newProject', join(folder, 'served.caudal'))
  await runStudies(async (kind, settings) => {
    const item = await call('finished', await call('start', { kind, settings })).catch((error) => {
      throw new Error(`${kind} ${JSON.stringify(settings)}: ${error.message}`)
    })
    // What was saved is read back, so that the store is held to the same fields.
    const { result } = item.id > 0 ? await call('item', item.id) : item
    keep(`result of ${item.kind}`, result)
    keep(`${item.id > 0 ? 'saved' : 'unsaved'} item from ${kind}`, { kind: item.kind })
    return item
  })
  const missingFile = await call('start', { kind: 'trace', settings: { files: ['missing.log'] } })
  keep('refusal', await send('finished', missingFile))
  await call('jobs')
  await call('renameItem', 1, 'Renamed')
  await call('deleteItems', [await call('duplicateItem', 1)])
  await call('keepEndpointNames', 1, false)
  await call('project')
  await call('shareModels', join(folder, 'models.caudal'))
  await call('saveProjectAs', join(folder, 'copy.caudal'))
  await call('closeProject')
  await call('recentProjects')
  await call('forgetProject', join(folder, 'copy.caudal'))
  await call('cancel', await call('startSample'))
  await call('discardUntitled')
  await call('openProject', join(folder, 'served.caudal'), false)
  await call('listFolder', null)
  await call('findPath', folder, 'timed.csv')
  await call('setTheme', 'dark')
  await call('theme')
}

export async function servedSamples(checkout, folder) {
  const samples = []
  const source = 'caudal serve'
  const keep = (document, json, values = undefined) => samples.push({ document, source, json, values, pinned: true })
  const home = join(folder, 'home')
  const env = { ...process.env, CAUDAL_HOME: home, CAUDAL_PROCESSES: '1' }
  const child = spawn(process.execPath, [launcherOf(checkout), 'serve', '--port', '0'], { cwd: folder, env })
  const closed = once(child, 'close')
  try {
    const address = await printedAddress(child)
    await useRoutes(address, keep)
    const send = await connect(address, (event) => {
      keep(`event ${event.type}`, event.item ? { ...event, item: withoutContents(event.item) } : event)
      if (event.item) keep(`partial result of ${event.item.kind}`, event.item.result)
    })
    await useApi(send, keep, folder)
    keep('folder CAUDAL_HOME', { used: existsSync(home) }, { used: true })
  } catch (error) {
    samples.push({ source, error: error.message })
  } finally {
    child.kill()
    await closed
  }
  return samples
}
