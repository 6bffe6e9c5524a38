/**
 * HAProxy's HTTP and TCP logs, with or without a syslog prefix (configuration manual, 8.2.2 and 8.2.3). The date in
 * brackets, in local time, is that of the request's first byte (%tr) or of the connection's accept (%t). The last
 * timer, Ta or Tt, counts milliseconds from there; "option logasap" stops it and the bytes early, and marks them with a plus.
 * Tw, the second of five timers or the first of three, is the wait in HAProxy's queues (8.4).
 */
import { patternFormat } from '../tables/by-pattern'

export const haproxy = patternFormat('haproxy', "it does not have the fields of HAProxy's HTTP or TCP log", {
  pattern:
    / \[(?<time>\d\d\/\w{3}\/\d{4}:[\d:.]+)\] \S+ (?<node>\S+) (?:-?\d+\/(?=(?:-?\d+\/){3}))?(?<wait>-?\d+)\/-?\d+\/(?:(?<server_time>-?\d+)\/)?(?<duration>[+-]?\d+) (?:(?<status>-?\d+) )?\+?(?<size>\d+) (?:[^"]*"(?<path>[^"]*))?/,
  timestampMarks: 'start',
  durationUnit: 'ms',
  ignore: /\b(Proxy \S+ (started|stopped)|Server \S+ is (UP|DOWN)|Stopping \w+)/,
  warning: ({ duration }) =>
    duration.startsWith('+') &&
    'HAProxy wrote lines before their responses were sent (option logasap), so their sizes and durations are too small; the arrivals are right. Give service times that use neither, such as --service exponential, or log without that option.',
})
