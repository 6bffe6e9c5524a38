/** A small model, and the files that it is imported from and exported to. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { exporters } from '@main/export/write-export'
import { readModelFile } from '@main/import/model-file'

/** An MMPP that spends 5/6 of its time at 10 requests a second and 1/6 at 80: 65/3 a second in all. */
export const bursty = {
  arrival: {
    kind: 'map',
    D0: [
      [-10.1, 0.1],
      [0.5, -80.5],
    ],
    D1: [
      [10, 0],
      [0, 80],
    ],
  },
  // Two stages in a row, of 4 ms and 6 ms.
  service: {
    kind: 'ph',
    alpha: [1, 0],
    S: [
      [-250, 250],
      [0, -500 / 3],
    ],
  },
}
export const burstyRate = 65 / 3

/** Ends a comment, a string or a tag in each language that Caudal writes, and then says INJECTED. */
export const awkwardName = `=a"b'c --> <i>&\${x} %{\nINJECTED\r\u2028INJECTED \\u000aINJECTED */ λ`

export function jsonFile(folder, data, name = 'model.json') {
  const path = join(folder, name)
  writeFileSync(path, JSON.stringify(data))
  return path
}

/** The item that importing `data` would save. */
export async function modelItem(folder, data = bursty, id = 1) {
  const { name, result } = await readModelFile(jsonFile(folder, data))
  const settings = { spec: result.spec, options: { seed: 7 } }
  return { id, kind: 'model', name, createdAt: '2026-01-02T03:04:05Z', version: '0.1.0', inputs: [], settings, result }
}

export function exported(format, model, options = {}) {
  const { pieces, ...remarks } = exporters[format]({ model, fileName: 'Load.java', report() {}, ...options })
  return { ...remarks, text: [...pieces].join('') }
}
