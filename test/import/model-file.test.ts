import { truncateSync } from 'node:fs'
import { afterAll, describe, expect, it } from 'vitest'
import { readJsonFile } from '@main/import/json-file'
import { readModelFile } from '@main/import/model-file'
import { limits } from '@shared/limits'
import { fileIn, scratchFolder } from '../support/environment'
import { expectClose } from '../support/expect'
import { bursty, burstyRate, exported, jsonFile, modelItem } from '../support/model-files'

const folder = scratchFolder(afterAll)
const read = (data) => readModelFile(jsonFile(folder, data))

const fileOf = (content) => fileIn(folder, 'given.json', content)

describe('a JSON file', () => {
  const text = '{\r\n"name": "débit λ"}\r\n'

  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16, as PowerShell writes it', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 without a mark', Buffer.from(text, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('is read in %s', async (_, bytes) => {
    expect(await readJsonFile(fileOf(bytes))).toEqual({ name: 'débit λ' })
  })

  it.each([
    [' \n', /is empty/],
    ['{\n"a": 1,\n}', /at line 2; remove the comma/],
    ['{\n"a": "http://x \\" #",\n// note\n"b": 1}', /at line 3; remove the comment/],
    ['{"a":\n[1, NaN]}', /at line 2; give a finite number/],
    ["{'a': 1}", /plain double quotes/],
    ['{a: 1}', /put the name in double quotes/],
    ['```json\n{}\n```', /remove the ```/],
    ['{"a": 1\n "b": 2}', /at line 2 column 2; check its commas/],
    ['time,size\n1,2', /is not JSON/],
    [Buffer.from('{\n"name": "Café"}', 'latin1'), /not Unicode text at line 2; save it as UTF-8/],
  ])('is refused when it is %j', async (content, sentence) => {
    await expect(readJsonFile(fileOf(content))).rejects.toThrow(sentence)
  })

  it('is refused past the size limit', async () => {
    const path = fileOf('')
    truncateSync(path, limits.jsonBytes + 1)
    await expect(readJsonFile(path)).rejects.toThrow(/larger than/)
  })
})

describe('a model file', () => {
  it("may be a Scenario, and then has the model's own figures", async () => {
    const { name, result } = await read({ ...bursty, at: { queueLengths: [1] } })
    expect([name, result.spec, result.model]).toEqual(['model', 'MAP(2)', bursty.arrival])
    expectClose(result.workload, { rate: burstyRate, service: { mean: 0.01, scv: 0.52 } }, 1e-12)
    expect(result.workload.service.scaleKnown).toBe(true)
  })

  it('may be a bare Process, and then its service time is marked as unknown', async () => {
    const { result } = await read({ kind: 'moments', mean: 0.5, scv: 4 })
    expectClose(result.workload, { rate: 2, gapScv: 4 }, 1e-9)
    expect(result.workload.service.scaleKnown).toBe(false)
  })

  it('may be what fit prints', async () => {
    const { result } = await modelItem(folder)
    expect((await read(result)).result).toEqual(result)
  })

  it('takes the mean service time from an edited law, not from the outdated record', async () => {
    const file = JSON.parse(exported('json', await modelItem(folder)).text)
    const { result } = await read({ ...file, service: { kind: 'exponential', rate: 50 } })
    expectClose(result.workload.service.mean, 0.02, 1e-12)
  })

  it('takes the rate from an edited arrival process, and forgets the fit', async () => {
    const file = JSON.parse(exported('json', await modelItem(folder)).text)
    const fit = { ...file.fit, logLikelihood: -5 }
    const { result } = await read({ ...file, fit, arrival: { kind: 'exponential', rate: 50 } })
    expectClose(result.workload.rate, 50, 1e-12)
    expect([result.spec, result.logLikelihood]).toEqual(['Poisson', null])
  })

  it.each([
    [[1, 2], /holds no arrival model/],
    [{ ...bursty, timeUnit: 'ms' }, /timeUnit/],
    [{ ...bursty, format: 'caudal-model', formatVersion: 2 }, /newer Caudal/],
    [{ arrival: { ...bursty.arrival, D1: [[10, 0]] } }, /not valid at "arrival"/],
    [{ kind: 'exponential', rate: 0 }, /No request ever arrives/],
    [{ ...bursty, service: { kind: 'pareto', shape: 1.5, location: 1 } }, /power-tailed/],
  ])('is refused in case %#', async (data, sentence) => {
    await expect(read(data)).rejects.toThrow(sentence)
  })
})
