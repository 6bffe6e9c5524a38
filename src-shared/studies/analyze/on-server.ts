/** The wording of an analysis whose models are compared on the server that was learned from the log. */
import { serverToPlay, type StudiedServer } from '../../learned-server'
import { formatNumber } from '../../units'
import { sentences } from '../../wording'
import { windowText } from '../inputs'
import { serverText } from '../server/wording'
import type { Analysis } from './schema'
import { trustSentence, wholePercent } from './verdict'

/** The comparison in one sentence, to follow the answer about the server. */
export function modelSummary(
  { models, recommended, pending, practicalUpTo, loads }: Analysis,
  server: StudiedServer,
): string {
  const best = models.find(({ name }) => name === recommended)
  if (pending.length > 0 || !best) return `Still fitting traffic models: ${pending.join(', ')}.`
  const { name, trustedUpTo } = best
  const played = serverToPlay(server)
  const on = played.assumed ? `if the server has ${serverText(played.server)}` : 'on this server'
  if (trustedUpTo === null)
    return `No traffic model follows the log ${on}, even at ${wholePercent(loads[0])} utilisation; the closest is ${name}.`
  return `To share or extend this traffic, ${trustedUpTo === practicalUpTo ? 'use the model' : 'the closest model is'} ${name}: ${on}, it follows the log up to ${wholePercent(trustedUpTo)} utilisation.`
}

/** How the best of the models did, and what they were compared on. */
export function comparisonFindings(analysis: Analysis, server: StudiedServer): string[] {
  const { models, recommended, workload } = analysis
  const best = models.find(({ name }) => name === recommended)
  const played = serverToPlay(server)
  return sentences(
    best && trustSentence(analysis, best),
    played.assumed
      ? `The log shows no limit, so the models are compared on a supposed one: ${serverText(played.server)}, the smallest that it does not rule out.`
      : `Each model drives the learned server, ${serverText(played.server)}, and is checked against the logged requests played through it.`,
    analysis.server?.log &&
      windowText(analysis.server.log) !== windowText(workload) &&
      `The models are fitted to a steady period, ${windowText(workload)}; the server was learned from the whole log.`,
    server.closed &&
      `This closed load test is taken as open traffic here, at ${formatNumber(workload.rate)} requests a second, so these curves are not what more users would see.`,
  )
}

export const comparisonMethod = ({ simulated, models }: Analysis): string =>
  sentences(
    simulated
      ? "The models' curves are simulated, each with the same work in the same random order, and weighted by the exact solution for one fast worker. Another seed moves a mean by about 2% and a p99 by about 4%, and by more near the knee if a few requests are very long."
      : "The models' curves are exact solutions of MAP/PH/1.",
    models.some(({ equivalent }) => equivalent) &&
      "Calibrated's are an approximation that needs no simulation: the waits of equivalent traffic, whose bursts also stand for the uneven work, plus the log's own service times.",
  ).join(' ')
