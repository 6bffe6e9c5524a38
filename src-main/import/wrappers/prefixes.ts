/** Wrappers that put text in front of each line. */
import { isoTime, syslogTime } from '../values/time-shapes'
import { keyedScore, knownScore, type Unwrapped, type Wrapper } from './wrapper'

/** The pattern matches the prefix. Its groups `time`, `source`, `program` and `stream` are kept. */
function prefix(
  label: string,
  minScore: number,
  pattern: string,
  adjust: (found: Unwrapped, groups: Record<string, string | undefined>) => Unwrapped = (found) => found,
): Wrapper {
  const compiled = new RegExp(`^${pattern}`)
  function unwrap(line: string): Unwrapped | null {
    const match = compiled.exec(line)
    if (!match) return null
    const groups = match.groups ?? {}
    return adjust(
      {
        text: line.slice(match[0].length),
        time: groups.time,
        source: groups.source,
        program: groups.program,
        stream: groups.stream,
      },
      groups,
    )
  }
  return { label, minScore, open: () => unwrap }
}

/** rsyslog writes this in place of the copies that follow a line. It logs at most about this many in one. */
const repeated = /^ ?message repeated (\d{1,9}) times: \[ ?(.*)\]$/
const maxRepeats = 100_000

function withRepeats(found: Unwrapped): Unwrapped {
  const [, count, text] = repeated.exec(found.text) ?? []
  return count && Number(count) <= maxRepeats ? { ...found, text, repeats: Number(count) } : found
}

const hostName = String.raw`[\w.-]{1,255}`

export const prefixWrappers: Wrapper[] = [
  // https://github.com/kubernetes/design-proposals-archive/blob/main/node/kubelet-cri-logging.md
  prefix(
    "a container runtime's log (CRI)",
    0,
    `(?<time>${isoTime}) (?<stream>stdout|stderr) (?<tag>[FP])(?: |$)`,
    (found, { tag }) => ({
      ...found,
      isPartial: tag === 'P',
    }),
  ),
  // RFC 5424, section 6, with the length that a drain over TCP puts first.
  prefix(
    'syslog',
    0,
    String.raw`(?:\d+ )?<\d{1,3}>1 (?<time>\S+) (?<source>\S+) (?<program>\S+) \S+ \S+ (?:(?:-|(?:\[[^\]]*\])+) \ufeff?)?`,
    withRepeats,
  ),
  // RFC 3164, rsyslog's file format and journalctl's "short" outputs.
  prefix(
    'syslog or the journal',
    keyedScore,
    String.raw`(?:<\d{1,3}>)?(?<time>${syslogTime}|${isoTime}) (?:(?<source>${hostName}) )?(?<program>[\w./-]{1,64})(?:\[[\w.-]{1,32}\])?: `,
    withRepeats,
  ),
  prefix("kubectl's prefixes", 0, String.raw`\[pod/(?<source>[^/\]]+)/[^\]]+\] `),
  prefix("Docker Compose's prefixes", keyedScore, String.raw`(?<source>[a-zA-Z][\w.@-]{0,200}) +\| ?`),
  prefix('the timestamps of kubectl, Docker or CloudWatch', keyedScore, `(?<time>${isoTime}) `),
  prefix(
    'the prefixes of "aws logs tail"',
    knownScore,
    String.raw`(?<time>\d{4}-[\d-]+T[\d:.]+\+00:00) (?<source>\S+) `,
  ),
]
