/** Command lines that programs may run, on the logs of logs.ts. Add cases; never change or remove one. */
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { launcherOf } from './declared'

/** The document that a command prints, its arguments, and values in the document that show that its flags took effect. */
type Case = [document: string, line: string, values?: Record<string, unknown>]

const labelled = '--measure tokens --class api:path=/api/* --class-by method'
const linear = '--window all --service 2ms+1ms*tokens'

/** These name the service times and the server, so no later default can change which fields they give. */
const pinned: Case[] = [
  ['result of trace', `inspect paused.csv ${labelled} --except status=5xx --stamp start`, { format: 'csv' }],
  ['result of profile', 'inspect access.log --window 10s..150s --service exponential:20ms --ties uniform'],
  ['result of model', `fit timed.csv --model MMPP(2) --starts 1 --iterations 3 --seed 2 ${linear}`],
  ['result of comparison', `analyze timed.csv --model Poisson --model Hr(2) ${linear} --project p.caudal`],
  [
    'result of capacity',
    `capacity timed.csv --model Poisson ${linear} --target p99=500ms --servers 2 --room 7 --speed 1.5 --traffic 1.25 --service-time 20ms --growth added --added-traffic poisson --exact-states 50`,
    {
      'plan.servers': 2,
      'plan.room': 7,
      'plan.speed': 1.5,
      'plan.traffic': 1.25,
      'plan.meanService': 0.02,
      'plan.growth': 'added',
      'plan.addedTraffic': 'poisson',
      'plan.exactStates': 50,
      'plan.target.limit': 0.5,
    },
  ],
  ['result of capacity', 'capacity --scenario mm1.json --target mean=1s --load 50%', { 'planned.load': 0.5 }],
  ['result of diff', 'diff timed.csv --split half --fail-if rate>+500%', { 'gates.0.outcome': 'passed' }],
  ['result of likelihood', 'likelihood timed.csv --model mm1.json'],
  ['result of delay', `why timed.csv ${linear} --load 70%`, { load: 0.7 }],
  [
    'result of scheduling',
    `scheduling timed.csv ${linear} --servers 1 --load 70% --class-count 2 --no-preemption`,
    { load: 0.7 },
  ],
  [
    'result of simulation',
    `simulate timed.csv ${linear} --servers 2 --room 3 --load 90% --discipline priority --classes 20ms`,
    { load: 0.9 },
  ],
  // With no place to wait, nobody waits.
  ['result of simulation', `simulate timed.csv ${linear} --servers 1 --room 0 --load 90%`, { meanWait: 0 }],
  ['result of cluster', `cluster timed.csv node-b.csv ${linear} --load 60%`, { load: 0.6 }],
  [
    'result of surge',
    'surge --rate 2 --mean-service 500ms --service-scv 1 --workers 2 --backlog 10 --returns 10% --change x3@5s+10s --horizon 60s --start empty --method exact --simulate',
    { 'service.mean': 0.5, 'surge.from': 5, 'surge.until': 15, 'meanQueueLength.0': 0 },
  ],
  // Erlang's loss formula, for two workers and an offered load of 1.
  [
    'result of surge',
    'surge --rate 2 --mean-service 500ms --workers 2 --backlog 0 --horizon 60s --method exact',
    { throughput: 4, 'lossProbability.0': 0.2 },
  ],
  [
    'result of heavy-tails',
    'heavy-tails timed.csv --window all --service proportional:size --model Poisson --load 50% --law pareto --tail-index 1.5 --service-phases 2',
    { 'service.kind': 'pareto', 'service.shape': 1.5 },
  ],
  [
    'result of heavy-tails',
    'heavy-tails timed.csv --window all --service proportional:size --model Poisson --law boxma-cohen --tail-index 1.5',
    { 'service.kind': 'boxma-cohen' },
  ],
  ['result of queue', 'solve mm1.json', { utilization: 0.5, meanResponse: 0.125 }],
  ['output of export', 'export p.caudal --format json -o model.json', { format: 'json' }],
  ['exported model', 'export p.caudal --item Poisson --format json'],
  ['list of items', 'export p.caudal --list'],
  ['result of model', 'import-model model.json --project p.caudal'],
  ['result of report', 'report p.caudal --pdf p.pdf --item 2 --title T --notes N --paper Letter'],
  ['list of items', 'report p.caudal --list'],
  ['output of project list', 'project list p.caudal'],
  ['output of project names', 'project names p.caudal'],
  ['result of trace', 'project show p.caudal 1', { records: 2000 }],
]

/** A log with durations and no word on its server, which is Caudal's to choose. Poisson only keeps them quick. */
const unpinned: Case[] = [
  ['result of trace', 'inspect timed.csv'],
  ['result of model', 'fit timed.csv --model Poisson'],
  ['result of comparison', 'analyze timed.csv --model Poisson'],
  ['result of capacity', 'capacity timed.csv --model Poisson --target p99=2s'],
  ['result of forecast', 'forecast timed.csv --target p99=2s --growth-rate 5%/month'],
  ['result of server', 'server timed.csv'],
  ['result of delay', 'why timed.csv'],
  ['result of scheduling', 'scheduling timed.csv'],
  ['result of simulation', 'simulate timed.csv'],
  ['result of cluster', 'cluster timed.csv node-b.csv'],
  ['result of surge', 'surge timed.csv --mean-service 20ms --change x2@20s+10s --horizon 60s'],
  [
    'result of surge',
    'surge --rate 4 --mean-service 100ms --node-count 2 --change x9@2s+4s --lose-node 2s+2s --start-backlog 5 --timeout 1s --retries 4 --horizon 10s',
  ],
  ['result of heavy-tails', 'heavy-tails timed.csv --model Poisson'],
  ['result of autoscale', 'autoscale timed.csv --traffic 4'],
]

/** Runs every case in `folder`, in order, since later ones read what earlier ones wrote. */
export async function commandSamples(checkout, folder) {
  const samples = []
  for (const entry of [...pinned, ...unpinned]) {
    const [document, line, values] = entry
    const sample = { document, source: `caudal ${line}`, values, pinned: pinned.includes(entry) }
    try {
      const args = [launcherOf(checkout), ...line.split(' '), '--json']
      const env = { ...process.env, CAUDAL_PROCESSES: '1' }
      const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: folder, env, maxBuffer: 1e8 })
      samples.push({ ...sample, json: JSON.parse(stdout) })
    } catch (error) {
      samples.push({ ...sample, error: error.stderr || error.message })
    }
  }
  return samples
}
