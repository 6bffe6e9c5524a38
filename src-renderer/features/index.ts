import type { Component } from 'vue'
import { kinds, type Kind, type StudyName } from '@shared/studies'
import analyze from './analyze/feature'
import autoscale from './autoscale/feature'
import capacity from './capacity/feature'
import cluster from './cluster/feature'
import diff from './diff/feature'
import exporting from './export/feature'
import type { Feature, Tool } from './feature'
import fit from './fit/feature'
import forecast from './forecast/feature'
import heavyTails from './heavy-tails/feature'
import inspect from './inspect/feature'
import likelihood from './likelihood/feature'
import report from './report/feature'
import scheduling from './scheduling/feature'
import server from './server/feature'
import simulate from './simulate/feature'
import solve from './solve/feature'
import surge from './surge/feature'
import why from './why/feature'

/**
 * What each study adds to the window. Menus list the tools in this order, which is that of a user's questions: what is
 * happening, why, what changed, how much room is left, when it runs out, and what if.
 */
const features: Record<StudyName, Feature> = {
  inspect,
  analyze,
  server,
  why,
  diff,
  capacity,
  forecast,
  surge,
  autoscale,
  simulate,
  scheduling,
  cluster,
  'heavy-tails': heavyTails,
  fit,
  likelihood,
  solve,
  report,
  export: exporting,
}

export const tools: Tool[] = Object.values(features).flatMap((feature) => feature.tools)

export const viewOf = (kind: Kind): Component | undefined => features[kinds[kind]?.study]?.views?.[kind]
