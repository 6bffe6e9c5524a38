/** The command line's entry point. For `inspect`, an engine loads on one core while the commands load on another. */
import { startEngineEarly } from '../../jobs/node-engine'
import { builtPaths } from '../built-paths'

if (process.argv[2] === 'inspect') startEngineEarly(builtPaths.engine)
await import('./main')
