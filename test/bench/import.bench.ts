import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { Random } from '@main/engine/simulation/random'
import { mean } from '@main/engine/statistics/moments'
import { formatCount } from '@shared/units'
import { dataFile, dataFolder, onPath } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { figure, measureCommand, milliseconds, type Benchmark } from './harness'
import { described, inspect } from './inspect-command'
import { plainPass } from './plain-pass'
import { millionGaps } from './traces'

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
  figure('ratio', `${ratio.toFixed(1)} times`, goaccess ? { text: '15 times', met: ratio >= 15 } : undefined)
}

/** Copies of a log, each moved to a year of its own. */
function repeated(path, text, year, copies) {
  writeFileSync(path, '')
  for (let copy = 0; copy < copies; copy++)
    appendFileSync(path, text.replaceAll(`/${year}:`, `/${year + 4 * copy}:`), 'latin1')
}

const requestsADay = 250_000

/** Poisson arrivals for some days. One day is drawn, and written again under each date. */
function writeDays(path, days, header, lineOf) {
  const random = new Random(1)
  const lines: string[] = []
  for (let clock = 0; (clock += (86_400_000 / requestsADay) * random.exponential()) < 86_400_000;) {
    const paths = ['/', '/search?q=shoes', `/api/items/${random.below(1e5)}`, `/users/${random.below(1e4)}/orders`]
    const request = { duration: 0.03 * random.exponential(), size: random.below(20_000), path: paths[random.below(4)] }
    lines.push(lineOf(new Date(clock).toISOString(), request, random))
  }
  const day = lines.join('')
  writeFileSync(path, header)
  for (let k = 0; k < days; k++)
    appendFileSync(path, day.replaceAll('1970-01-01', new Date(Date.UTC(2024, 2, 1 + k)).toISOString().slice(0, 10)))
}

const csvRow = (time, { duration, size, path }) => `${time},${(1000 * duration).toFixed(2)},${size},${path}\n`

const nginxJsonLine = (time, { duration, size, path }, random) =>
  `${JSON.stringify({
    time_iso8601: `${time.slice(0, 19)}+00:00`,
    remote_addr: `192.0.2.${random.below(255)}`,
    request: `GET ${path} HTTP/1.1`,
    status: '200',
    body_bytes_sent: `${size}`,
    request_time: duration.toFixed(3),
    http_referer: '',
    http_user_agent: 'Mozilla/5.0 (X11; Linux x86_64) SampleBrowser/1.0',
  })}\n`

/** The yardstick is a fixed piece of arithmetic, so that the target holds on a slower or a quicker machine. */
function againstPlainPass(what, path, passSeconds, target) {
  const own = inspect(path, 1)
  figure(`${what}, ${formatCount(own.records)} lines`, described(own))
  const lines = Math.round((own.records * passSeconds) / own.seconds)
  figure('  in the time of the plain pass', formatCount(lines), { text: formatCount(target), met: lines >= target })
}

const benchmark: Benchmark = {
  name: 'Import of combined logs, CSV and JSON Lines',
  async run(folder) {
    const path = join(folder, 'log')
    await writePlainSample({ path, requests: 1_000_000 })
    againstPeer('the plain sample', path, folder)
    if (dataFolder) {
      repeated(
        path,
        gunzipSync(readFileSync(dataFile('logs/wordpress-2016-combined.log.gz'))).toString('latin1'),
        2016,
        5,
      )
      againstPeer('a real WordPress log, five times over', path, folder)
    }
    const { gaps } = millionGaps(folder)
    const meanGap = mean(gaps)
    const pass = await plainPass(gaps.map((gap) => gap / meanGap))
    figure('plain-loop forward-backward pass', milliseconds(pass.seconds))
    writeDays(path, 40, 'time,duration_ms,bytes,path\n', csvRow)
    againstPlainPass('CSV', path, pass.seconds, 300_000)
    writeDays(path, 20, '', nginxJsonLine)
    againstPlainPass("nginx's JSON", path, pass.seconds, 200_000)
    rmSync(path)
  },
}

export default benchmark
