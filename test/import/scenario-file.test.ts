import { afterAll, describe, expect, it, vi } from 'vitest'
import { readScenarioFile } from '@main/import/scenario-file'
import { scratchFolder } from '../support/environment'
import { bursty, exported, jsonFile, modelItem } from '../support/model-files'

const folder = scratchFolder(afterAll)
const read = (data, warn = vi.fn()) => readScenarioFile(jsonFile(folder, data), warn)

describe('a scenario file', () => {
  it.each([
    [{ server: 4 }, /no field "server"; spell it "servers"/],
    [{ Capacity: 4 }, /spell it "capacity"/],
    [{ at: { response_times: [1] } }, /spell it "at.responseTimes"/],
    [{ arrival: { kind: 'poisson', rate: 1 } }, /at "arrival.kind": expected one of exponential, ph, /],
  ])('is refused with %j', async (fields, sentence) => {
    await expect(read({ ...bursty, ...fields })).rejects.toThrow(sentence)
  })

  it('warns of the fields that it ignores', async () => {
    const warn = vi.fn()
    await read({ ...bursty, buffer: 10, comment: 'mine', service: { kind: 'exponential', rate: 99, scv: 4 } }, warn)
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/ignored: "service.scv", "buffer"\.$/)]])
  })

  it('may be an exported model, with no warning', async () => {
    const warn = vi.fn()
    const { arrival } = await read(JSON.parse(exported('json', await modelItem(folder)).text), warn)
    expect(arrival).toEqual(bursty.arrival)
    expect(warn).not.toHaveBeenCalled()
  })
})
