/** Describes a workload whose service times are each request's work on a learned server. */
import { sliceEdges, type KnownServer, type StudiedServer } from '../../learned-server'
import type { TraceSummary } from '../../trace'
import { formatSeconds } from '../../units'
import { isServiceNote, type WorkloadInfo } from '../../workload'
import { serverWarnings } from './wording'

export const workDescription = ({ bound, meanWork }: StudiedServer): string =>
  bound
    ? 'the logged durations, in which no waiting was found'
    : `each request's own work, learned from the logged durations, with mean ${formatSeconds(meanWork)}`

function workMoments({ endpoints, meanWork }: StudiedServer): { mean: number; scv: number } {
  const meanSquare = endpoints
    .flatMap(({ share, work }) => work.map((time, k) => share * (sliceEdges[k + 1] - sliceEdges[k]) * time ** 2))
    .reduce((a, b) => a + b, 0)
  return { mean: meanWork, scv: Math.max(0, meanSquare / meanWork ** 2 - 1) }
}

/** The work's SCV is that of the learned slices of its distribution, unless `info` has it from the requests themselves. */
export function infoOnServer(
  info: WorkloadInfo,
  summary: TraceSummary,
  server: StudiedServer,
  known?: KnownServer,
): WorkloadInfo {
  const description = workDescription(server)
  const { mean, scv } = info.service.scaleKnown ? info.service : workMoments(server)
  return {
    ...info,
    server,
    ...(known && { known }),
    service: { description, mean, scv, scaleKnown: true, law: null },
    notes: info.notes.map((note) => (isServiceNote(note) ? `Service times: ${description}.` : note)),
    // A replay needs no steady rate, and the server's own caveats cover a coarse clock.
    warnings: [...summary.warnings, ...serverWarnings(server)],
  }
}
