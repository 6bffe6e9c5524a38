import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { formatCount } from '@shared/units'
import { writePlainSample } from '../support/plain-sample'
import { figure, type Benchmark } from './harness'
import { described, inspect } from './inspect-command'

/** A million lines with `distinct` different URLs, which are of equal length however many there are. */
function writeUrls(path, distinct, urlOf) {
  const lines = Array.from({ length: 1_000_000 }, (_, k) => {
    const time = new Date(50 * k).toISOString().slice(11, 19)
    return `192.0.2.1 - - [14/Mar/2024:${time} +0000] "GET ${urlOf(1_000_000 + (k % distinct))} HTTP/1.1" 200 512\n`
  })
  writeFileSync(path, lines.join(''))
}

const letters = (number) => `${number}`.replace(/\d/g, (digit) => 'ghjklmnpqr'[digit])
const urlKinds = {
  ids: (number) => `/items/${number}/reviews`,
  names: (number) => `/users/${letters(number)}/posts`,
}

function distinctUrls(path) {
  for (const [kind, urlOf] of Object.entries(urlKinds)) {
    const [few, all] = [100, 1_000_000].map((distinct) => (writeUrls(path, distinct, urlOf), inspect(path, 3)))
    figure(`a million lines with 100 ${kind} in their URLs`, described(few))
    const ratio = all.seconds / few.seconds
    figure(`with a million ${kind}`, described(all), { text: 'within 15% of that', met: ratio <= 1.15 })
  }
}

const benchmark: Benchmark = {
  name: 'Import of many lines, and of many different URLs',
  async run(folder) {
    const large = join(folder, 'large.log')
    await writePlainSample({ path: large, requests: 1_000_000 })
    const one = inspect(large, 3)
    distinctUrls(large)
    await writePlainSample({ path: large, requests: 10_000_000 })
    const ten = inspect(large, 1)
    figure(`${formatCount(ten.records)} lines`, described(ten))
    const growth = ten.seconds / one.seconds
    figure('ten times the lines', `${growth.toFixed(1)} times the time`, { text: 'at most 12', met: growth <= 12 })
    const saved = inspect(large, 1, '--project', join(folder, 'large.caudal'))
    const target = saved.peakBytes ? { text: 'under 1 GB', met: saved.peakBytes < 1e9 } : undefined
    figure('the same, saved in a project', described(saved), target)
    rmSync(large)
  },
}

export default benchmark
