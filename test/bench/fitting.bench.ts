import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { mapParameters, mapProblem } from '@main/engine/fitting/map-em'
import { mean } from '@main/engine/statistics/moments'
import { lendThread } from '@main/jobs/lend-thread'
import { launcher } from '../support/cli'
import { root } from '../support/environment'
import { drawGaps, fit, kriegeMap, logLikelihoodOf, workloadOf } from '../support/models'
import { atLeast, figure, measureCommand, megabytes, milliseconds, seconds } from './harness'
import { mapfitErlangHmm, mapfitIteration } from './peers'
import { plainPass } from './plain-pass'
import { millionGaps } from './traces'

/** mapfit's best of four Erlang HMM shapes on BC-pAug89, for each gap at mean 1. */
const toReach = -0.7763

async function oneIteration(gaps) {
  const { trace, map, seconds: plain } = await plainPass(gaps)
  const step = () => mapProblem(trace, 6).step(mapParameters(map))
  const alone = await seconds(step, 20)
  lendThread(join(root, 'out/main/sweep-thread.js'))
  step()
  await pause(1000)
  const paired = await seconds(step, 20)

  figure('plain-loop forward-backward pass', milliseconds(plain))
  figure('whole EM iteration of MAP(6), one core', milliseconds(alone))
  figure('  against the plain pass', ...atLeast(plain / alone, 3.3))
  figure('whole EM iteration of MAP(6), two cores', milliseconds(paired))
  figure('  against the plain pass', ...atLeast(plain / paired, 7.5))
  const peer = mapfitIteration(gaps)
  if (!peer) return figure('mapfit', 'not installed, so the plain pass is the only baseline')
  figure("one iteration of mapfit's general MAP(6)", `${peer.seconds.toFixed(2)} s, ${megabytes(peer.peakBytes)}`)
  figure('  Caudal against it', ...atLeast(peer.seconds / paired, 250))
}

function wholeFit(file, gaps, logMeanGap) {
  const run = (...flags) => {
    const measured = measureCommand(process.execPath, [launcher, 'fit', file, '--model', 'MAP(6)', '--json', ...flags])
    const perGap = JSON.parse(measured.stdout).logLikelihood / gaps.length + logMeanGap
    figure(
      ['caudal fit --model "MAP(6)"', ...flags].join(' '),
      `${perGap.toFixed(4)} a gap in ${measured.seconds.toFixed(1)} s with start-up and import, ${megabytes(measured.peakBytes)}`,
      { text: `${toReach}`, met: perGap >= toReach },
    )
    return measured.seconds
  }
  const took = run()
  const peer = mapfitErlangHmm(gaps)
  if (!peer) return
  figure(
    'mapfit given the best shape',
    `${peer.logLikelihoodPerGap.toFixed(4)} a gap in ${peer.seconds.toFixed(1)} s, ${megabytes(peer.peakBytes)}`,
  )
  figure('  Caudal against it', ...atLeast(peer.seconds / took, 16))
}

function knownModel() {
  const gaps = drawGaps(kriegeMap, 500_000)
  const shortfall = logLikelihoodOf(kriegeMap, gaps) - fit(workloadOf(gaps), 'MAP(3)').logLikelihood!
  figure(
    "MAP(3) on 500,000 draws from Kriege and Buchholz's example",
    `log-likelihood ${Math.abs(shortfall).toFixed(1)} ${shortfall > 0 ? 'below' : 'above'} the generating model's`,
    { text: 'within 100', met: shortfall < 100 },
  )
}

export default {
  name: 'Fitting by likelihood',
  async run(folder) {
    const { name, isReal, file, gaps } = millionGaps(folder)
    const meanGap = mean(gaps)
    const scaled = gaps.map((gap) => gap / meanGap)
    figure('trace', name)
    await oneIteration(scaled)
    if (isReal) wholeFit(file, scaled, Math.log(meanGap))
    knownModel()
  },
}
