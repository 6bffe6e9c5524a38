/** Files in the shapes that were once misread. Their right readings are in the folder's facts.json. */
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { dataFile, dataFolder } from '../support/environment'
import { importFiles } from '../support/traces'

describe.skipIf(!dataFolder)('with no flags', () => {
  const facts = dataFolder ? JSON.parse(readFileSync(dataFile('misread/facts.json'), 'utf8')) : { none: {} }

  it.each(Object.keys(facts))('%s', async (name) => {
    const { records, span, stampSpan = span, totalDuration, totalBytes, stamp } = facts[name]
    const { summary, columns } = await importFiles([dataFile(`misread/${name}`)])
    // A fact that is null is not checked.
    expect(summary).toMatchObject({
      records,
      span: expect.closeTo(stampSpan, 2),
      ...(totalDuration !== null && { totalDuration: expect.closeTo(totalDuration, 3) }),
      ...(totalBytes !== null && { totalBytes }),
      ...(stamp !== null && { stamp }),
    })
    // Arrivals are known to within a tick.
    expect(Math.abs(columns.times.at(-1)! - span)).toBeLessThan(summary.clock!.tick + 0.005)
  })
})
