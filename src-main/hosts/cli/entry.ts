/** The command line's entry point. For a study, an engine loads on one core while the commands load on another. */
import { startEngineEarly } from '../../jobs/node-engine'
import { builtPaths } from '../built-paths'

const [command = '', ...rest] = process.argv.slice(2)
const runsStudy = /^[a-z][a-z-]*$/.test(command) && !['help', 'project', 'serve'].includes(command)
if (runsStudy && rest.length > 0 && !rest.includes('--help')) startEngineEarly(builtPaths.engine)
await import('./main')
