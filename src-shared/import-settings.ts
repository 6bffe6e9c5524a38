/** How a file is to be read, and what of that a project keeps. */
import { z } from 'zod'
import { ruleSchema, type Rule } from './request-rules'

export const formatLabels = {
  clf: 'Apache or nginx access log',
  w3c: 'IIS (W3C extended)',
  cloudfront: 'CloudFront',
  elb: 'Classic Load Balancer',
  alb: 'Application Load Balancer',
  haproxy: 'HAProxy',
  envoy: 'Envoy',
  caddy: 'Caddy',
  traefik: 'Traefik (JSON)',
  jmeter: 'JMeter (CSV)',
  'jmeter-xml': 'JMeter (XML)',
  'k6-csv': 'k6 (CSV)',
  'k6-json': 'k6 (JSON)',
  vegeta: 'Vegeta',
  ab: 'ApacheBench',
  hey: 'hey',
  h2load: 'h2load',
  pgbench: 'pgbench',
  fio: 'fio',
  burstgpt: 'BurstGPT',
  nlb: 'Network Load Balancer',
  s3: 'Amazon S3',
  'api-gateway': 'Amazon API Gateway',
  'cloud-logging': 'Google Cloud Logging',
  'cloud-storage': 'Google Cloud Storage',
  'azure-gateway': 'Azure Application Gateway',
  'azure-front-door': 'Azure Front Door',
  'azure-app-service': 'Azure App Service',
  cloudflare: 'Cloudflare',
  bunny: 'Bunny CDN',
  squid: 'Squid',
  heroku: "Heroku's router",
  kong: 'Kong',
  zeek: 'Zeek',
  uwsgi: 'uWSGI',
  'php-fpm': 'PHP-FPM',
  gin: 'Gin',
  echo: 'Echo',
  morgan: 'morgan',
  pino: 'pino-http',
  bunyan: 'Bunyan (restify)',
  serilog: 'Serilog',
  lograge: 'Lograge',
  aspnet: 'ASP.NET Core',
  django: 'Django',
  iis: "IIS's own format",
  'kubernetes-audit': 'Kubernetes audit log',
  mongodb: 'MongoDB',
  ecs: 'Elastic Common Schema',
  gatling: 'Gatling',
  locust: "Locust's history",
  vllm: "vLLM's benchmark",
  rails: 'Rails',
  fastify: 'Fastify',
  phoenix: 'Phoenix',
  spring: 'Spring MVC',
  lambda: 'AWS Lambda',
  postgres: 'PostgreSQL',
  'mysql-slow': 'MySQL slow query log',
  sidekiq: 'Sidekiq',
  celery: 'Celery',
  jobs: 'Table of jobs',
  swf: 'Standard Workload Format',
  spans: 'OpenTelemetry, Jaeger or Zipkin',
  har: 'HAR',
  'app-insights': 'Application Insights',
  prometheus: 'Prometheus (JSON)',
  counter: 'Running total of requests',
  rate: 'Requests a second',
  pcap: 'pcap',
  pcapng: 'pcapng',
  csv: 'Table (CSV or TSV)',
  jsonl: 'JSON Lines',
  ltsv: 'LTSV',
  logfmt: 'logfmt',
  text: 'Text of no known format',
  numbers: 'Bare numbers',
  'log-format': 'Your LogFormat or log_format',
  pattern: 'Your pattern',
} as const
export type FormatId = keyof typeof formatLabels
export const formatIds = Object.keys(formatLabels) as FormatId[]

export const timeUnits = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9, min: 60, h: 3600, d: 86_400 } as const
export type TimeUnit = keyof typeof timeUnits
export const timeUnitNames = Object.keys(timeUnits) as TimeUnit[]
export const unitNames: Record<TimeUnit, string> = {
  s: 'seconds',
  ms: 'milliseconds',
  us: 'microseconds',
  ns: 'nanoseconds',
  min: 'minutes',
  h: 'hours',
  d: 'days',
}

/**
 * Roles that only describe a request, so that a row without them is still read. `endpoint` is a route or a name to use
 * in place of the path. In a load test, `users` is the number of active users and `thread` the one that sent the request.
 * `wait` is the part of the duration spent in a queue, and `weight` how many requests a sampled row stands for.
 */
export const detailRoles = ['endpoint', 'node', 'users', 'thread', 'wait', 'weight'] as const

/**
 * What a column of a table can stand for. `gap` is an interarrival time; `date` is the day, if `time` lacks it; `end` is
 * when the request ended, in place of a duration.
 */
export const roles = [
  'time',
  'date',
  'gap',
  'end',
  'size',
  'duration',
  'count',
  'status',
  'method',
  'path',
  ...detailRoles,
] as const
export type Role = (typeof roles)[number]
export const isDetailRole = (role: string): boolean => detailRoles.some((detail) => detail === role)

/** What a request of any format can be labelled by. Any column's name will do too. */
export const classFields = ['method', 'status', 'endpoint', 'node'] as const
export const isClassField = (name: string): name is (typeof classFields)[number] =>
  classFields.some((field) => field === name)

export const tieMethods = ['cascade', 'uniform', 'batch'] as const
export type TieMethod = (typeof tieMethods)[number]

const name = z.string().trim().min(1).max(200)

export const importSettingsSchema = z.object({
  /** "-" is standard input. */
  files: z.array(z.string().min(1).max(4096)).min(1).max(1000),
  /** Keeps the files apart as the nodes of a cluster; otherwise they are parts of one log. */
  nodes: z.boolean().optional(),
  /** If absent, the format is recognised from the file's content. */
  format: z.enum(formatIds).optional(),
  /** Apache's LogFormat or nginx's log_format line. */
  logFormat: z.string().min(1).max(4000).optional(),
  /** A regular expression whose groups are named after roles. */
  pattern: z.string().min(1).max(4000).optional(),
  /** What a file of bare numbers holds. */
  numbers: z.enum(['auto', 'gaps', 'timestamps', 'counts']).default('auto'),
  /** The seconds that each count covers. */
  interval: z.number().min(1e-9).max(1e9).optional(),
  /** For each role a column's name, its number from 1, or "none". */
  columns: z.partialRecord(z.enum(roles), name).optional(),
  /** Further numeric columns to keep, for service times. */
  measures: z.array(name).max(8).optional(),
  timeUnit: z.enum(timeUnitNames).optional(),
  durationUnit: z.enum(timeUnitNames).optional(),
  /** Whether a timestamp marks the start of its request or the end. */
  stamp: z.enum(['start', 'end']).optional(),
  /** The zone of timestamps that name none: "Europe/Berlin" or "+02:00". */
  zone: name.optional(),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  /** The code page of text that is not Unicode. */
  encoding: name.optional(),
  /** Which of JMeter's rows count: all, those that are no transaction's total, or only the totals. */
  transactions: z.enum(['all', 'drop', 'only']).optional(),
  /** In distributed traces, the service whose spans are the requests: its name, or its number from 1. */
  spanService: name.optional(),
  /** Counts a run of lines that repeats an earlier one, which is otherwise taken for a copy. */
  keepDuplicates: z.boolean().optional(),
  /** A request is kept if it meets any of `only` and none of `except`. */
  only: z.array(ruleSchema).max(50).optional(),
  except: z.array(ruleSchema).max(50).optional(),
  /** A request takes the first class whose rule it meets. */
  classes: z
    .array(z.object({ name, rule: ruleSchema }))
    .max(50)
    .optional(),
  /** Labels the requests that no class rule takes: by one of `classFields`, or by a column's name or number from 1. */
  classBy: z.union([z.enum(classFields), name]).optional(),
  /** How requests with the same timestamp are spread over the clock's tick. */
  ties: z.enum(tieMethods).optional(),
  /** Lets the route templates into the project, the report, exports and JSON, which otherwise hold only numbers. */
  endpointNames: z.boolean().optional(),
  seed: z.int().min(0).default(1),
})

export type ImportSettings = z.output<typeof importSettingsSchema>

export const fileName = (path: string): string => path.split(/[\\/]/).at(-1) || path

/** What a project holds in place of a setting that could name a person or a host. */
export const withheld = '(not kept)'

/** Whether a name is a word or two, and so no host, address or URL. */
export const isPlainName = (text: string): boolean => /^[\w -]{1,40}$/.test(text) && !/\d+-\d+-\d+/.test(text)

/**
 * The settings as a project keeps them: folders, path patterns and pasted formats can name people and hosts.
 * Whether endpoint names are kept is left out, as that can change later.
 */
export function settingsToKeep({ endpointNames, ...settings }: ImportSettings): ImportSettings {
  const safe = (rule: Rule): Rule => (rule.path === undefined ? rule : { ...rule, path: withheld })
  return {
    ...settings,
    files: settings.files.map(fileName),
    logFormat: settings.logFormat && withheld,
    pattern: settings.pattern && withheld,
    spanService: settings.spanService && (isPlainName(settings.spanService) ? settings.spanService : withheld),
    only: settings.only?.map(safe),
    except: settings.except?.map(safe),
    classes: settings.classes?.map(({ name, rule }) => ({ name, rule: safe(rule) })),
  }
}
