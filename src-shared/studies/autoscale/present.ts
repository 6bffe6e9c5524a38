/** The autoscale answer: whether an autoscaler is worth having, and with which settings. */
import { rangeText } from '../../clock'
import type { EndpointNames } from '../../endpoint-names'
import type { KeyFigure, Presentation } from '../../presentation'
import { sizeOf } from '../../server'
import { metricName, targetText, withEndpointName } from '../../target'
import { formatCount, formatNumber, formatPercent, formatSeconds } from '../../units'
import { capitalized, counted, sentences } from '../../wording'
import type { Item } from '..'
import { basisOn, headline } from '../figures'
import { closedTestWarnings, openingSentence, supposedLimitWarnings } from '../played-server'
import { unitNameOf } from '../server/wording'
import { fleetsTable, timeCharts, weekCharts, weekTable } from './charts'
import { policiesText } from './policy-text'
import type { AutoscaleAnswer, Autoscaler, Fleet } from './schema'

/** A replay this short, in seconds, shows the autoscaler no change of traffic worth the name. */
const shortReplay = 2 * 3600

const settingsText = ({ targetUtilization, minReplicas, maxReplicas, scaleDownWindow }: Autoscaler): string =>
  `a target utilisation of ${formatPercent(targetUtilization)}, ${formatCount(minReplicas)} to ${counted(maxReplicas, 'replica')} and a scale-down stabilisation of ${formatSeconds(scaleDownWindow)}`

function costText({ nodeHours }: Fleet, fixed: Fleet): string {
  const change = nodeHours / fixed.nodeHours - 1
  const than = `a fixed fleet of ${formatCount(fixed.nodes[1])}`
  if (Math.abs(change) < 0.005) return `the same node-hours as ${than}`
  return `${formatPercent(Math.abs(change))} ${change < 0 ? 'fewer' : 'more'} node-hours than ${than}`
}

const goalOf = ({ assumed, target }: AutoscaleAnswer): string =>
  `${assumed.target ? 'a proposed target of ' : ''}${targetText(target)}`

function recommendation(answer: AutoscaleAnswer, fixed: Fleet): string {
  const { cheapest, recommended } = answer
  const goal = goalOf(answer)
  const nodes = counted(fixed.nodes[1], 'node')
  if (recommended === 'cheapest' && cheapest?.autoscaler)
    return `autoscaling keeps ${goal} with ${costText(cheapest, fixed)}. Set ${settingsText(cheapest.autoscaler)}.`
  if (fixed.nodes[1] === 1) return `1 node is enough for ${goal} over the log as a whole, so autoscaling saves nothing.`
  return cheapest
    ? `a fixed fleet of ${nodes} is the cheapest way to keep ${goal}: no autoscaler that was tried saves 5% of its node-hours.`
    : `it takes a fixed fleet of ${nodes} to keep ${goal}: no autoscaler that was tried keeps it for less.`
}

function givenText(answer: AutoscaleAnswer, given: Fleet, fixed: Fleet): string {
  const verdict = `${given.meets ? 'keeps' : 'misses'} ${goalOf(answer)}`
  return `${verdict}: ${metricName(answer.target)} is ${formatSeconds(given.value)}, with ${costText(given, fixed)}.`
}

/** What the answer supposes, and the traffic that it is for, to begin its first sentence. */
function conditionText({ assumed, server, traffic }: AutoscaleAnswer): string {
  const size = counted(sizeOf(server.limit), unitNameOf(server.limit))
  const parts = sentences(
    assumed.workers && `if each node has ${size}`,
    traffic !== 1 && `at ${formatNumber(traffic)} times the logged traffic`,
  )
  return parts.map((part) => `${part}, `).join('')
}

function figuresOf({ workload }: AutoscaleAnswer, shown: Fleet, fixed: Fleet): KeyFigure[] {
  // An autoscaler's figures rest on its start-up delay, which no log shows.
  const basis = shown === fixed ? basisOn(workload) : 'assumed'
  const beside = (text: string): string | undefined => (shown === fixed ? undefined : `${text} if fixed`)
  const { badMinutes, minutes } = shown.compliance
  return [
    {
      label: 'Nodes',
      value: [...new Set(shown.nodes)].join(' to '),
      detail: beside(formatCount(fixed.nodes[1])),
      basis,
    },
    { label: 'Node-hours', value: shown.nodeHours, detail: beside(formatNumber(fixed.nodeHours)), basis },
    {
      label: 'Bad minutes',
      value: { value: badMinutes, unit: 'count' },
      detail: sentences(`of ${formatCount(minutes ?? 0)}`, beside(formatCount(fixed.compliance.badMinutes ?? 0))).join(
        '; ',
      ),
      basis,
    },
  ]
}

function warningsOf(answer: AutoscaleAnswer): string[] {
  const { workload, timeline, clock, server, fixed } = answer
  const length = timeline.end - timeline.start
  return sentences(
    ...supposedLimitWarnings(workload),
    !timeline.isWhole &&
      `The log is too large to replay whole at this traffic, so the fleets are compared on its busiest ${formatSeconds(length)} (${rangeText(clock, timeline)}).`,
    length < shortReplay &&
      `The replay covers only ${formatSeconds(length)}; a log of a day or a week would show what autoscaling saves.`,
    !!workload.server &&
      !!fixed &&
      fixed.nodes[1] > server.nodes &&
      'The log cannot vouch for more nodes than it had: they may meet another limit first, such as a database.',
    ...closedTestWarnings(workload),
    ...answer.warnings,
  )
}

function notesOf(
  { assumed, target, traffic, server, workload }: AutoscaleAnswer,
  { settings }: Item<'autoscale'>,
): string[] {
  const { startupDelay, syncPeriod, tolerance, scaleUpWindow, scaleUp, scaleDown } = settings
  const rules = ({ policies, select }: typeof scaleUp): string =>
    select === 'disabled'
      ? 'not at all'
      : `by ${policies.length > 1 ? `the ${select} of ` : ''}${policiesText(policies)}`
  return sentences(
    assumed.target &&
      `No target was given, so ${targetText(target)} was proposed: at least twice what requests take with no waiting.`,
    `A new node takes requests ${formatSeconds(startupDelay)} after it is asked for (--startup-delay), and is paid for from the start. The balancer is ${server.balancer}.`,
    `Every ${formatSeconds(syncPeriod)} the autoscaler reads the share of the ${unitNameOf(server.limit)}s that were busy, with a tolerance of ${formatPercent(tolerance)}. If yours reads CPU and the limit is something else, convert the target utilisation.`,
    `It scales up ${rules(scaleUp)}, with a stabilisation of ${formatSeconds(scaleUpWindow)}, and down ${rules(scaleDown)}.`,
    'The settings were chosen on this log, and only just keep the target on it; leave a margin for a busier week.',
    traffic > 1 && 'Added traffic keeps the hours and the surges of the log, and only its short bursts fall elsewhere.',
    ...workload.notes,
  )
}

export function presentAutoscale(item: Item<'autoscale'>, names?: EndpointNames): Presentation {
  const { result, settings } = item
  const answer = { ...result, target: withEndpointName(result.target, names) }
  const { fixed, given, cheapest, recommended, target, floor, workload } = answer
  const rest = { warnings: warningsOf(answer), notes: notesOf(answer, item) }
  if (!fixed || !given) {
    const cause =
      floor > target.limit
        ? `with no waiting at all, ${metricName(target)} is ${formatSeconds(floor)}`
        : 'it would take over 1,000'
    const finding = `No number of nodes keeps ${targetText(target)}: ${cause}. Only faster code or a looser target can help.`
    return { findings: [headline(openingSentence(workload), finding)], charts: [], tables: [], ...rest }
  }
  const isOwn = settings.targetUtilization !== undefined
  const scaled = (!isOwn && cheapest) || given
  const own = `your autoscaler ${givenText(answer, given, fixed)}`
  const best = recommendation(answer, fixed)
  return {
    findings: sentences(
      headline(openingSentence(workload), capitalized(conditionText(answer) + (isOwn ? own : best))),
      isOwn
        ? capitalized(best)
        : fixed.nodes[1] > 1 && `Kubernetes' default target utilisation of 80% ${givenText(answer, given, fixed)}`,
      `A node is taken to start in ${formatSeconds(settings.startupDelay)}.`,
    ),
    figures: figuresOf(answer, isOwn || recommended === 'cheapest' ? scaled : fixed, fixed),
    charts: [...timeCharts(answer, fixed, scaled), ...weekCharts(answer)],
    tables: [fleetsTable(answer, isOwn ? 'Your autoscaler' : 'Default autoscaler'), weekTable(answer)],
    ...rest,
  }
}
