import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { root } from './environment'

export const launcher = join(root, 'resources/launcher/caudal.js')

/** Runs the built command line. */
export function caudal(args, { input = '', env = {}, cwd = undefined } = {}): Promise<{ code; stdout; stderr }> {
  const child = spawn(process.execPath, [launcher, ...args], { cwd, env: { ...process.env, ...env } })
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
  child.stdin.on('error', () => {}).end(input)
  return new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })))
}

export async function caudalJson(args, options?) {
  const { code, stdout, stderr } = await caudal([...args, '--json'], options)
  if (code !== 0) throw new Error(`caudal ${args.join(' ')} exited with ${code}: ${stderr}`)
  return JSON.parse(stdout)
}
