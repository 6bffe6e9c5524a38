export { apply } from './blocks'
export { cayleySteps } from './cayley-steps'
export { riccati, smith } from './doubling'
export { invert } from './invert'
export { multiply } from './multiply'
export { controlBackward, controlForward } from './control-hmm'
export * from './exponentials'
export { backward, forward } from './forward-backward'

/** The first address that the caller may use. The kernels allocate nothing. */
export function workspace(): usize {
  return (__heap_base + 63) & ~63
}
