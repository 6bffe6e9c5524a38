/**
 * Synthetic traces. Arrivals and service times use separate random streams, so for one seed both formats have the same
 * arrivals.
 */
import { exportDefaults } from '@shared/studies/export/schema'
import { formatSeconds } from '@shared/units'
import { counted } from '@shared/wording'
import { renewal } from '../../engine/models/map'
import { Random } from '../../engine/simulation/random'
import { mapSampler, type Sampler } from '../../engine/simulation/sampling'
import { checkDrawable, trafficOf, type Exporter, type ExportRequest, type ExportText, type Traffic } from '../traffic'
import { wasDrawn } from '../was-drawn'

function drawn(
  request: ExportRequest,
  traffic: Traffic,
  head: string,
  line: (gap: Sampler) => string,
): ExportText & { notes: string[] } {
  const { requests = exportDefaults.requests, seed = exportDefaults.seed, report } = request
  checkDrawable(traffic, requests)
  function* pieces(): Generator<string> {
    const gap = mapSampler(traffic.arrivals, new Random(seed, 0))
    yield head
    for (let made = 0; made < requests; made++) {
      if (made % 16_384 === 0) report({ stage: 'Drawing requests', fraction: made / requests })
      yield line(gap)
    }
  }
  const span = formatSeconds(requests / traffic.rate)
  return {
    pieces: pieces(),
    recognises: (lines) => wasDrawn(lines.map(Number), traffic.arrivals, seed),
    notes: [`${counted(requests, 'request')} over about ${span}, drawn with seed ${seed}. Times are in seconds.`],
  }
}

export const gaps: Exporter = (request) => drawn(request, trafficOf(request), '', (gap) => `${gap()}\n`)

export const trace: Exporter = (request) => {
  const traffic = trafficOf(request)
  const service = mapSampler(renewal(traffic.service), new Random(request.seed ?? exportDefaults.seed, 1))
  let clock = 0
  const { notes, ...text } = drawn(
    request,
    traffic,
    'time_seconds,duration_seconds\n',
    (gap) => `${(clock += gap())},${service()}\n`,
  )
  return { ...text, notes: [...notes, traffic.serviceNote], warnings: traffic.serviceWarnings }
}
