/** Lines described by a pasted LogFormat (Apache's mod_log_config) or log_format (nginx's ngx_http_log_module). */
import type { Role, TimeUnit } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import type { TextFormat } from '../format'
import { patternReader, type PatternSpec } from '../tables/by-pattern'

interface Field {
  role?: Role
  /** A pattern for the text, where the letter after it does not delimit it. */
  shape?: string
  unit?: TimeUnit
  timestampMarks?: 'start' | 'end'
  /** Of two fields with one role, the higher is taken. */
  rank?: number
  /** A part of the time that Apache logs apart. */
  part?: 'fraction' | 'zone'
}

const number = String.raw`[\d.]+|-`
const upstream = String.raw`[\d.-]+(?:(?:, | : )[\d.-]+)*`

const nginxFields: Record<string, Field> = {
  time_local: { role: 'time', shape: String.raw`\S+ [+-]\d{4}`, timestampMarks: 'end' },
  time_iso8601: { role: 'time', shape: String.raw`[\dT:+Z-]+`, timestampMarks: 'end' },
  msec: { role: 'time', shape: number, timestampMarks: 'end', rank: 1 },
  request_time: { role: 'duration', shape: number, unit: 's' },
  upstream_response_time: { role: 'duration', shape: upstream, unit: 's', rank: -1 },
  body_bytes_sent: { role: 'size', shape: number, rank: 1 },
  bytes_sent: { role: 'size', shape: number },
  status: { role: 'status' },
  request_method: { role: 'method' },
  request: { role: 'path', shape: String.raw`[A-Z]+ \S+(?: HTTP/[\d.]+)?|[^"]*?` },
  request_uri: { role: 'path' },
  uri: { role: 'path' },
  upstream_addr: { role: 'node', rank: 2 },
  hostname: { role: 'node', rank: 1 },
  server_addr: { role: 'node' },
}

function nginxField(name: string): Field {
  if (Object.hasOwn(nginxFields, name)) return nginxFields[name]
  return /^upstream_(\w+_time|status|\w+_length)$/.test(name) ? { shape: upstream } : {}
}

function apacheTime(argument: string): Field {
  const timestampMarks = argument.startsWith('end:') ? 'end' : 'start'
  const format = argument.replace(/^(begin|end):?/, '')
  if (format === '') return { role: 'time', shape: String.raw`\[[^\]]+\]`, timestampMarks }
  if (/^[mu]sec_frac$/.test(format)) return { shape: String.raw`\d+`, part: 'fraction', timestampMarks }
  if (format === '%z') return { shape: String.raw`[+-]\d{4}`, part: 'zone' }
  if (/^[mu]?sec$/.test(format))
    return { role: 'time', shape: String.raw`\d+`, timestampMarks, rank: format === 'sec' ? 0 : 1 }
  const shape = escaped(format).replace(/%./g, (code) =>
    /[aAbBhpZ]/.test(code) ? String.raw`\p{L}+` : String.raw` ?[\d:/+-]+`,
  )
  return { role: /%[HTRIs]/.test(format) ? 'time' : 'date', shape, timestampMarks }
}

function apacheField(letter: string, argument = ''): Field {
  if (letter === 't') return apacheTime(argument)
  if (letter === 'D') return { role: 'duration', shape: number, unit: 'us', rank: 2 }
  if (letter === 'T') {
    const unit = argument === 'ms' || argument === 'us' ? argument : 's'
    return { role: 'duration', shape: number, unit, rank: unit === 's' ? 0 : 1 }
  }
  if (letter === 'b' || letter === 'B') return { role: 'size', shape: number, rank: 1 }
  if (letter === 'O') return { role: 'size', shape: number }
  if (letter === 'e' && argument === 'BALANCER_WORKER_NAME') return { role: 'node', rank: 1 }
  if (letter === 'r') return nginxFields.request
  if (letter === 'q') return { shape: String.raw`(?:\?[^\s"]*)?` }
  return { role: ({ s: 'status', m: 'method', U: 'path', A: 'node' } as const)[letter as 's'] }
}

const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\/]/g, '\\$&')

/** The format string out of a whole directive, with its quoting undone. A bare string is taken as it is. */
function formatString(pasted: string): string {
  const text = pasted.trim().replace(/\\\r?\n\s*/g, '')
  const quoted = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/gs
  const strings = [...text.matchAll(quoted)].map((match) => match[1] ?? match[2])
  const isJoined = /^log_format\s/.test(text) || /^'.*';?$/s.test(text)
  const isSingle = /^(LogFormat|CustomLog)\s/i.test(text) || /^"(?:[^"\\]|\\.)*"( \w+)?$/.test(text)
  const format = isJoined ? strings.join('') : isSingle ? (strings.find((each) => each.includes('%')) ?? '') : text
  return format.replace(/\\(["'\\t])/g, (_, letter: string) => (letter === 't' ? '\t' : letter))
}

/** An nginx variable that is named by `classBy` gets a group of that name. */
function translate(pasted: string, classBy: string | undefined): PatternSpec {
  const format = formatString(pasted)
  const isNginx = /\$\{?[a-z_]{3}/.test(format)
  const directives = [
    ...format.matchAll(isNginx ? /\$\{?(\w+)\}?/g : /%[<>!\d,]*(?:\{([^}]*)\})?[<>]?(\^..|[a-zA-Z])/g),
  ]
  const fields = directives.map((match) => (isNginx ? nginxField(match[1]) : apacheField(match[2], match[1])))
  const best = (role: Role): Field | undefined =>
    fields.filter((field) => field.role === role).sort((a, b) => (b.rank ?? 0) - (a.rank ?? 0))[0]
  const time = best('time')
  if (!time) throw new Refusal('That log format has no time in it; paste the whole line, with its %t or $time_local.')
  const literal = (text: string): string => escaped(text.replaceAll('%%', '%')).replace(/ +/g, ' +')
  const groups: Partial<Record<Role, string>> = {}
  let source = `^${literal(format.slice(0, directives[0].index))}`
  directives.forEach((match, k) => {
    const { role, shape, part, timestampMarks = time.timestampMarks } = fields[k]
    const after = format.slice(match.index + match[0].length, directives[k + 1]?.index)
    // A field ends at the letter that follows it, so that the regular expression does not backtrack.
    const open = after === '' ? (k === fields.length - 1 ? '.*' : '[^\\s"?]*') : `[^${escaped(after[0])}]*`
    const spaced = role === 'node' ? '(?:[^ ]*, |[^ ]+ : )*[^ ]*' : '(?:[^ ]*, )*[^ ]*'
    const body = after[0] === '"' ? String.raw`(?:[^"\\]|\\.)*` : (shape ?? (after[0] === ' ' ? spaced : open))
    const isChosen = role && !groups[role] && best(role) === fields[k]
    if (isChosen) groups[role] = role
    const isClass =
      isNginx &&
      match[1] === classBy &&
      /^\D/.test(classBy) &&
      !Object.hasOwn(groups, classBy) &&
      !source.includes(`<${classBy}>`)
    // Apache can log the fraction of the end time beside the start time; the two must not be joined.
    const name = isChosen
      ? role
      : part && timestampMarks === time.timestampMarks && !source.includes(`<${part}>`)
        ? part
        : isClass
          ? classBy
          : null
    source += `(${name ? `?<${name}>` : '?:'}${body})${literal(after)}`
  })
  return {
    pattern: new RegExp(source, 'u'),
    fields: groups,
    timestampMarks: time.timestampMarks,
    durationUnit: best('duration')?.unit,
    derive(found) {
      if (found.fraction && !time.rank)
        found.time = found.time.replace(/:\d\d(?=$|[ \]+-])|^\d+$/, `$&.${found.fraction}`)
      if (found.zone && /:\d\d(\.\d+)?$/.test(found.time)) found.time += ` ${found.zone}`
    },
  }
}

export const logFormat: TextFormat = {
  id: 'log-format',
  score: (_, settings) => (settings.logFormat ? 3 : 0),
  open: (head, reading) =>
    patternReader(
      head,
      reading,
      translate(reading.settings.logFormat ?? '', reading.settings.classBy),
      'it does not fit the log format',
    ),
}
