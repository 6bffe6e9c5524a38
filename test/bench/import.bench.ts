import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { formatBytes, formatCount, formatSeconds } from '@shared/units'
import { launcher } from '../support/cli'
import { dataFile, dataFolder, onPath } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { figure, measureCommand, type Benchmark } from './harness'

const quickest = (runs, run) => Array.from({ length: runs }, run).reduce((a, b) => (b.seconds < a.seconds ? b : a))

/** The whole command, from starting Node to the printed statistics. */
function inspect(path, runs, ...flags) {
  const run = quickest(runs, () => measureCommand(process.execPath, [launcher, 'inspect', path, '--json', ...flags]))
  return { ...run, records: JSON.parse(run.stdout).records }
}

const described = ({ seconds, peakBytes }) =>
  `${formatSeconds(seconds)}${peakBytes ? `, peak ${formatBytes(peakBytes)}` : ''}`

/** Without GoAccess, the baseline is what a script would do: readline, one regular expression and Date.parse. */
const plainReader = `
  const times = []
  require('readline').createInterface(require('fs').createReadStream(process.argv[1])).on('line', (line) => {
    const match = /\\[(\\d+)\\/(\\w+)\\/(\\d+):(\\S+) (\\S+)\\] ".*?" \\d+ \\S+/.exec(line)
    if (match) times.push(Date.parse(match.slice(1).join(' ')))
  })`

function againstPeer(what, path, folder) {
  const own = inspect(path, 3)
  figure(`${what}, ${formatCount(own.records)} lines`, described(own))
  const goaccess = onPath('goaccess')
  const peer = goaccess
    ? measureCommand(goaccess, [path, '--log-format=COMBINED', '--no-progress', '-o', join(folder, 'report.json')])
    : measureCommand(process.execPath, ['-e', plainReader, path])
  const ratio = peer.seconds / own.seconds
  figure(goaccess ? 'GoAccess on it' : 'a plain script on it (GoAccess is not installed)', described(peer))
  figure('ratio', `${ratio.toFixed(1)} times`, goaccess ? { text: '10 times', met: ratio >= 10 } : undefined)
  return own
}

/** Copies of a log, each moved to a year of its own. */
function repeated(path, text, year, copies) {
  writeFileSync(path, '')
  for (let copy = 0; copy < copies; copy++)
    appendFileSync(path, text.replaceAll(`/${year}:`, `/${year + 4 * copy}:`), 'latin1')
}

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
  name: 'Import of combined-format logs',
  async run(folder) {
    const [million, large] = [join(folder, 'million.log'), join(folder, 'large.log')]
    await writePlainSample({ path: million, requests: 1_000_000 })
    const one = againstPeer('the plain sample', million, folder)
    if (dataFolder) {
      repeated(
        large,
        gunzipSync(readFileSync(dataFile('logs/wordpress-2016-combined.log.gz'))).toString('latin1'),
        2016,
        5,
      )
      againstPeer('a real WordPress log, five times over', large, folder)
    }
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
