export interface Progress {
  /** What is being done now, in the user's words. */
  stage: string
  /** From 0 to 1. */
  fraction: number
  /** The log-likelihood for each interarrival time after each accepted step of a running fit. */
  likelihoods?: number[]
}

/** Long computations call this often; the receiver throttles the calls. Throwing from it cancels the computation. */
export type OnProgress = (progress: Progress) => void

export const ignoreProgress: OnProgress = () => {}

/** Maps the progress of one part of a job onto the range from `from` to `to` of the whole job. */
export function progressWithin(report: OnProgress, from: number, to: number): OnProgress {
  return (progress) => report({ ...progress, fraction: from + (to - from) * progress.fraction })
}
