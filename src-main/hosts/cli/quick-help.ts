/** What each command's --help opens with. A new command needs one row. */
export interface QuickHelp {
  /** Command lines, without "caudal". */
  examples: string[]
  /** The flags that most runs need, in order. --project, --pdf, --details and --json follow them unasked. */
  flags?: string[]
}

/** By the words of the command; the empty key is `caudal` itself. */
export const quickHelp: Partial<Record<string, QuickHelp>> = {
  '': {
    examples: [
      'sample sample.log',
      'inspect sample.log',
      'analyze sample.log --project sample.caudal --pdf sample.pdf',
      'sample.caudal',
    ],
  },
  inspect: {
    examples: ['inspect access.log', 'inspect access.log --window 09:00..10:00 --except path=/health'],
    flags: ['--window', '--only', '--except', '--log-format'],
  },
  server: {
    examples: ['server access.log', 'server access.log --workers 8 --project shop.caudal'],
    flags: ['--workers', '--cores', '--window'],
  },
  analyze: {
    examples: ['analyze access.log --pdf report.pdf', 'analyze access.log --workers 8 --project shop.caudal'],
    flags: ['--workers', '--window', '--service'],
  },
  why: { examples: ['why access.log', 'why shop.caudal --utilization 70%'], flags: ['--utilization', '--window'] },
  diff: {
    examples: [
      'diff before.log after.log',
      "diff before.log after.log --fail-if 'p99>+10%'",
      'diff access.log --split 10:30',
    ],
    flags: ['--fail-if', '--target', '--split', '--before', '--after'],
  },
  capacity: {
    examples: ['capacity access.log --target p99=500ms', 'capacity shop.caudal --target "99.9% under 1s" --traffic 2'],
    flags: ['--target', '--traffic', '--workers', '--node-count', '--users', '--service-time', '--fail-if'],
  },
  forecast: {
    examples: ['forecast access.log* --target p99=500ms', 'forecast access.log --target p99=1s --growth-rate 5%/month'],
    flags: ['--target', '--growth-rate', '--service-time', '--workers'],
  },
  surge: {
    examples: [
      'surge access.log --change x3@20s+10s --timeout 1s --retries 2',
      'surge access.log --lose-node 20s+1min',
    ],
    flags: ['--change', '--timeout', '--retries', '--lose-node', '--start-backlog', '--workers', '--queue-limit'],
  },
  autoscale: {
    examples: ['autoscale week.log --target "99.9% under 1s" --startup-delay 90s', 'autoscale week.log --csv'],
    flags: ['--target', '--traffic', '--workers', '--startup-delay', '--target-utilization', '--csv'],
  },
  simulate: {
    examples: ['simulate access.log --workers 8 --queue-limit 50'],
    flags: ['--workers', '--queue-limit', '--utilization', '--discipline'],
  },
  scheduling: {
    examples: ['scheduling access.log', 'scheduling shop.caudal --utilization 80% --classes 5ms,50ms'],
    flags: ['--utilization', '--workers', '--classes'],
  },
  cluster: { examples: ['cluster web1.log web2.log web3.log'], flags: ['--utilization', '--workers'] },
  'heavy-tails': {
    examples: ['heavy-tails access.log --utilization 70%', 'heavy-tails --preset realistic'],
    flags: ['--utilization', '--tail-index', '--preset'],
  },
  fit: {
    examples: ['fit access.log --model "MAP(4)" --json', 'fit access.log --model "MMPP(auto,Exp)"'],
    flags: ['--model', '--window', '--seed'],
  },
  likelihood: {
    examples: ['likelihood access.log --model model.json', 'likelihood shop.caudal --window 09:00..10:00'],
    flags: ['--model', '--window'],
  },
  solve: { examples: ['solve scenario.json'] },
  report: {
    examples: ['report shop.caudal --pdf report.pdf', 'report shop.caudal --pdf full.pdf --appendix'],
    flags: ['--pdf', '--title', '--appendix', '--item'],
  },
  export: {
    examples: ['export shop.caudal -o load.js --rate 400 --duration 15min', 'export shop.caudal --list'],
    flags: ['--format', '--out', '--item'],
  },
  'import-model': { examples: ['import-model model.json --project shop.caudal'] },
  sample: { examples: ['sample sample.log'] },
  serve: { examples: ['serve shop.caudal --port 8080'] },
  project: { examples: ['project list shop.caudal', 'project show shop.caudal 3'] },
  'project list': { examples: ['project list shop.caudal'] },
  'project show': { examples: ['project show shop.caudal 3'] },
  'project names': { examples: ['project names shop.caudal', 'project names shop.caudal --forget'] },
  'project rename': { examples: ['project rename shop.caudal 3 "Before the cache"'] },
  'project delete': { examples: ['project delete shop.caudal 3 --dependants'] },
  'project copy': { examples: ['project copy shop.caudal copy.caudal'] },
  'project share': { examples: ['project share shop.caudal models.caudal'] },
}
