import { appServers } from './app-servers'
import { clouds } from './clouds'
import { loadGenerators } from './load-generators'
import type { Producer } from './producer'
import { proxies } from './proxies'
import { recordings } from './recordings'
import { services } from './services'

/** Of two entries that fit a file equally well, the first is taken. */
export const producers: Producer[] = [
  ...clouds,
  ...proxies,
  ...appServers,
  ...loadGenerators,
  ...recordings,
  ...services,
]
