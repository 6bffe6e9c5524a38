import { atStudyLoad } from '../wording'
import { causeKeys } from './causes'
import type { WhyAnswer, WhyAtLoad } from './schema'

function relativeAt(at: WhyAtLoad): WhyAtLoad {
  const scaled = (seconds: number): number => seconds / at.parts.service
  const { value, interval } = at.heavyTraffic
  const parts = { ...at.parts }
  for (const name of causeKeys) parts[name] = scaled(parts[name])
  return {
    ...at,
    parts,
    dependenceNoise: scaled(at.dependenceNoise),
    replay: scaled(at.replay),
    kingman: scaled(at.kingman),
    heavyTraffic: { value: scaled(value), interval: interval && [scaled(interval[0]), scaled(interval[1])] },
    heavyTrafficWait: scaled(at.heavyTrafficWait),
    hindsight: { ...at.hindsight, response: scaled(at.hindsight.response) },
  }
}

/** The answer with every time in mean service times. */
export function inServiceTimes(answer: WhyAnswer): WhyAnswer {
  const { loads, sizeClasses } = answer
  const { service } = atStudyLoad(answer).parts
  return {
    ...answer,
    loads: loads.map(relativeAt),
    sizeClasses: sizeClasses && { ...sizeClasses, boundaries: sizeClasses.boundaries.map((time) => time / service) },
  }
}
