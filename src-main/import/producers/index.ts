import { loadGenerators } from './load-generators'
import type { Producer } from './producer'

/** Of two entries that fit a file equally well, the first is taken. */
export const producers: Producer[] = [...loadGenerators]
