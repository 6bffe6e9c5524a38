/** Messages name command-line flags. The window and the report name the field that does the same, or drop the aside. */
const fields = new Map(
  Object.entries({
    'date-order': 'Order in dates',
    decimal: 'Decimal mark',
    'duration-unit': 'Unit of durations',
    encoding: 'Code page',
    format: 'Format',
    'growth-rate': 'Growth',
    'input-format': 'Format',
    interval: 'Each count covers',
    'keep-duplicates': 'Lines given twice',
    'log-format': 'LogFormat or log_format',
    'mean-service': 'Mean service time',
    node: 'Node',
    nodes: 'The files are',
    only: 'Add a filter',
    pattern: 'Pattern',
    'queue-limit': 'Queue limit',
    service: 'Service times',
    'service-time': 'Mean service time',
    'span-service': 'Service',
    stamp: 'A timestamp marks',
    'startup-delay': 'Start-up delay',
    timestamp: 'A timestamp marks',
    'time-unit': 'Unit of times',
    transactions: "JMeter's transactions",
    utilization: 'Utilisation',
    window: 'Window',
    workers: 'Workers',
    zone: 'Time zone',
  }),
)

const aside = / \(--[a-z-]+(?: [\w.:=%/]+)?(?:(?:,| or| and) --[a-z-]+(?: [\w.:=%]+)?)*\)|, or run "caudal [a-z-]+"/g
const flagAndValue = /(?<=^| )--([a-z-]+)(?: (point|comma|dmy|mdy|drop|exponential|duration)\b| [A-Z]+\b)?/g

/** A word that only looks like a flag, as a file's name may, is left as it is. */
export const withoutFlags = (text: string): string =>
  text
    .replace(aside, '')
    .replace(/(?<= )--column( \w+=\w+)?/g, 'the column fields')
    .replace(flagAndValue, (whole, flag: string, value?: string) =>
      fields.has(flag) ? `"${fields.get(flag)}${value ? `: ${value}` : ''}"` : whole,
    )
