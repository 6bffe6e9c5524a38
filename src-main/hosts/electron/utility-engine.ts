import { utilityProcess } from 'electron'
import type { SpawnEngine } from '../../jobs/port'
import { builtPaths } from '../built-paths'

/** Starts an engine as a utility process. Only to be called once the app is ready. */
export const utilityEngine: SpawnEngine = (listener) => {
  const child = utilityProcess.fork(builtPaths.engine, [], { serviceName: 'Caudal engine', stdio: 'ignore' })
  child.on('message', listener.message).on('exit', listener.exit)
  // A fatal error, such as running out of memory, is followed by 'exit'; without a listener it would throw here.
  child.on('error', () => {})
  return {
    send: (message) => child.postMessage(message),
    // kill() does nothing until the process has spawned.
    kill: () => void (child.kill() || child.once('spawn', () => child.kill())),
  }
}
