/**
 * Estimates a traffic model's latency on any server: `drawWork` once for a workload, `modelStream` once for a model,
 * and `modelLatency` for each server and utilisation.
 */
export { equivalentLatency } from './equivalent'
export { modelLatency, type ModelLatency } from './estimate'
export { modelStream, plainRequests, type ModelStream } from './stream'
export { drawnWorkOf, drawWork, type DrawnWork } from './work'
