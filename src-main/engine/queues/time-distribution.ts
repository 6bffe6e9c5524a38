/** The distribution of a wait or a latency X. */
export interface TimeDistribution {
  /** P(X > t). */
  tail(t: number): number
  quantile(level: number): number
  /** The same as `tail` with the digits of a tiny probability, where that costs more. */
  farTail?(t: number): number
}
