import { loadGenerators } from './load-generators'
import type { Producer } from './producer'
import { recordings } from './recordings'

/** Of two entries that fit a file equally well, the first is taken. */
export const producers: Producer[] = [...loadGenerators, ...recordings]
