import { MessageChannel } from 'node:worker_threads'
import { createBirpc } from 'birpc'
import { describe, expect, it, onTestFinished } from 'vitest'
import { reactive } from 'vue'
import { argumentSchemas } from '@shared/api'
import { connectApi, serveApi } from '@shared/rpc'
import { testWorkbench } from '../support/workbench'

const channelOf = (port) => ({
  send: (text) => port.postMessage(text),
  listen: (receive) => port.on('message', receive),
})

/** Serves `api` on one port of a real MessageChannel, which clones as Electron's IPC does; gives the other. */
function served(api) {
  const { port1, port2 } = new MessageChannel()
  onTestFinished(() => port1.close())
  const notify = serveApi(api, channelOf(port1))
  api.subscribe?.(notify)
  return channelOf(port2)
}

describe('the API over a port', () => {
  it("carries Vue's proxies in, and results, events and refusals out", async () => {
    const events = []
    const api = connectApi(served(testWorkbench(onTestFinished)), (event) => events.push(event))
    const scenario = { arrival: { kind: 'exponential', rate: 1 }, service: { kind: 'exponential', rate: 3 } }
    const item = await api.finished(await api.start(reactive({ kind: 'queue', settings: { scenario } })))
    expect(item.result.meanResponse).toBeCloseTo(1 / (3 - 1), 9)
    expect(events.find(({ type }) => type === 'project').project.items).toMatchObject([{ id: item.id }])
    await expect(api.item(99)).rejects.toThrow(/^The project has no item number 99/)
    await expect(api.start({ kind: 'queue', settings: {} })).rejects.toThrow(/^A setting is not valid: for "Scenario"/)
  })

  it('lets no method run on arguments of the wrong number or type', async () => {
    const names = Object.keys(argumentSchemas)
    const reached = []
    const spy = Object.fromEntries(names.map((name) => [name, async () => reached.push(name)]))
    const api = connectApi(served(spy), () => {})
    for (const name of names)
      for (const args of [[{}], [1.5], [[{}], {}], ['a\0b'], [1, 2, 3]])
        await expect(api[name](...args)).rejects.toThrow(/^The request is not valid/)
    expect(reached).toEqual([])
  })

  it("offers none of the workbench's other methods", async () => {
    const { send, listen } = served(testWorkbench(onTestFinished))
    const server = createBirpc({}, { post: send, on: listen, serialize: JSON.stringify, deserialize: JSON.parse })
    for (const name of ['close', 'run', 'constructor', '__proto__'])
      expect(await server.call(name, [])).toEqual({ error: expect.stringMatching(/not a method of the API/) })
  })
})
