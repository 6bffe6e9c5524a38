import { fork, type ChildProcess } from 'node:child_process'
import type { SpawnEngine } from './port'

/** Standard input is shared, for logs piped in. Standard error is not: a crash must not print a stack trace. */
const forkEngine = (script: string, execArgv: string[]): ChildProcess =>
  fork(script, { execArgv, serialization: 'advanced', stdio: ['inherit', 'ignore', 'ignore', 'ipc'] })

let early: ChildProcess | undefined

/** Starts the first engine before it is asked for. If it never is, it keeps nothing waiting, and ends with this process. */
export function startEngineEarly(script: string): void {
  early = forkEngine(script, []).on('error', () => {})
  early.unref()
  early.channel?.unref()
}

/** Starts engines as Node child processes. `script` is the built engine-process.ts. */
export function nodeEngine(script: string, execArgv: string[] = []): SpawnEngine {
  return (listener) => {
    const child = early?.connected ? early : forkEngine(script, execArgv)
    early = undefined
    child.ref()
    child.channel?.ref()
    child.on('message', listener.message).on('exit', listener.exit).on('error', listener.exit)
    return { send: (message) => void child.send(message), kill: () => void child.kill('SIGKILL') }
  }
}
