import { formatBytes, formatSeconds } from '@shared/units'
import { launcher } from '../support/cli'
import { measureCommand } from './harness'

const quickest = (runs, run) => Array.from({ length: runs }, run).reduce((a, b) => (b.seconds < a.seconds ? b : a))

/** The whole command, from starting Node to the printed statistics. */
export function inspect(path, runs, ...flags) {
  const run = quickest(runs, () => measureCommand(process.execPath, [launcher, 'inspect', path, '--json', ...flags]))
  return { ...run, records: JSON.parse(run.stdout).records }
}

export const described = ({ seconds, peakBytes }) =>
  `${formatSeconds(seconds)}${peakBytes ? `, peak ${formatBytes(peakBytes)}` : ''}`
