/** Messages name command-line flags. In the window, each flag is replaced by the label of its field. */
const fields: Record<string, string | undefined> = {
  'date-order': 'Order in dates',
  decimal: 'Decimal mark',
  'duration-unit': 'Unit of durations',
  encoding: 'Code page',
  format: 'Format',
  interval: 'Each count covers',
  'log-format': 'LogFormat or log_format',
  nodes: 'The files are',
  only: 'Add a filter',
  pattern: 'Pattern',
  stamp: 'A timestamp marks',
  timestamp: 'A timestamp marks',
  'time-unit': 'Unit of times',
  transactions: "JMeter's transactions",
  zone: 'Time zone',
}

export const inWindowWords = (text: string): string =>
  text
    .replace(/ \(--[a-z-]+(, --[a-z-]+)*\)|, or run "caudal [a-z-]+"/g, '')
    .replace(/(?<= )--column( \w+=\w+)?/g, 'the column fields')
    .replace(/(?<= )--([a-z-]+)(?: (point|comma|dmy|mdy|drop)\b)?/g, (whole, flag: string, value?: string) =>
      Object.hasOwn(fields, flag) ? `"${fields[flag]}${value ? `: ${value}` : ''}"` : whole,
    )
