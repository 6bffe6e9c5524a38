/** The part of a build's surface that can be read without running a study: flags, schemas, the bridge, variables. */
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { runInNewContext } from 'node:vm'
import { addTraits, fieldsOfSchema, type Traits } from './fields'

export const launcherOf = (checkout) => join(checkout, 'resources/launcher/caudal.js')

/** One value of each syntax that some flag reads with a parser of its own. */
const sampleValues = [
  '5 0.5 80% 200ms 5min 2h p99=200ms p99.9<1s p999=1s median=1s mean=50ms loss=1e-6 A4 Letter all auto 2h..3.5h 1min..',
  'json matlab octave python r jmt trace gaps k6 jmeter gatling csv fastest uncorrelated labels 5ms,50ms',
  'exponential exponential:5ms constant:5ms 5ms:2 duration regressed regressed:size 2ms+80ns*size proportional:size',
  '{"kind":"exponential","rate":1} x3@1min+5min 200/s@10min copy@800+400 50/s:2s:8s@1min+1h',
  'time=a date=a gap=a size=a duration=a count=a status=2xx method=GET path=/api/* size>10k size<=1m api:path=/api/*',
].flatMap((line) => line.split(' '))

/** A flag that accepts this takes any text, so its values need no record. */
const anyText = 'any text'

function commandLine(checkout, folder, releasedValues): Traits {
  const file = join(folder, 'commands.json')
  const hook = pathToFileURL(join(import.meta.dirname, 'list-commands.js')).href
  execFileSync(process.execPath, ['--import', hook, launcherOf(checkout), '--help'], {
    input: JSON.stringify([anyText, ...new Set([...sampleValues, ...releasedValues])]),
    env: { ...process.env, COMMANDS_FILE: file },
  })
  const table = {}
  function add(command, name) {
    addTraits(table, name)
    command.arguments.forEach(({ required, variadic }, index) =>
      addTraits(table, `${name} <${index + 1}>`, ...(required ? [] : ['optional']), ...(variadic ? ['many'] : [])),
    )
    for (const { names, mandatory, takesValue, needsValue, choices, accepted } of command.flags) {
      const values = accepted.includes(anyText) ? [anyText] : [...choices, ...accepted]
      const traits = [
        ...(mandatory ? [] : ['optional']),
        ...(needsValue ? [] : ['switch']),
        ...(takesValue ? ['value', ...values.map((value) => `=${value}`)] : []),
      ]
      for (const flag of names) addTraits(table, `${name} ${flag}`, ...traits)
    }
    for (const child of command.commands) for (const alias of child.names) add(child, `${name} ${alias}`)
  }
  add(JSON.parse(readFileSync(file, 'utf8')), 'caudal')
  return table
}

/** What the built preload script puts on `window`, when it is run against a stub of Electron's module. */
function preloadBridge(checkout): Traits {
  const table = {}
  const exposeInMainWorld = (name, bridge) => {
    for (const [key, value] of Object.entries(bridge)) addTraits(table, `window.${name}.${key}`, typeof value)
  }
  const script = readFileSync(join(checkout, 'out/preload/preload.cjs'), 'utf8')
  runInNewContext(script, { require: () => ({ contextBridge: { exposeInMainWorld } }) })
  return table
}

/** The documented variables that the built code names. */
function environmentVariables(checkout): Traits {
  const folder = join(checkout, 'out/main')
  const scripts = readdirSync(folder).filter((name) => name.endsWith('.js'))
  const names = scripts.flatMap((name) => readFileSync(join(folder, name), 'utf8').match(/\bCAUDAL_[A-Z_]+/g) ?? [])
  return Object.fromEntries(names.filter((name) => name !== 'CAUDAL_LAUNCHER_PID').map((name) => [name, []]))
}

/** `releasedValues` are further values to try on every flag, so that a choice counts even if the help omits it. */
export async function declaredSurface(checkout, folder, releasedValues = []): Promise<Record<string, Traits>> {
  const shared = (path) => import(/* @vite-ignore */ pathToFileURL(join(checkout, 'src-shared', path)).href)
  const { settingsSchemas } = await shared('studies/index.ts')
  const { argumentSchemas } = await shared('api.ts')
  const { commands, pathRequestSchema } = await shared('bridge.ts')
  const described = (title, schemas) =>
    Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [`${title} ${name}`, fieldsOfSchema(schema)]))
  return {
    'command line': commandLine(checkout, folder, releasedValues),
    environment: environmentVariables(checkout),
    'preload bridge': preloadBridge(checkout),
    'desktop commands': Object.fromEntries(Object.keys(commands).map((name) => [name, []])),
    ...described('settings of', settingsSchemas),
    ...described('arguments of', { ...argumentSchemas, choosePaths: pathRequestSchema }),
  }
}
