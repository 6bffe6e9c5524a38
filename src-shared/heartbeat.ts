/**
 * Finds a dead link between the page and `caudal serve`. A tunnel that dies closes no socket, and a page cannot see the
 * WebSocket protocol's own pings, so it sends its own as text.
 */
export const heartbeat = {
  ping: 'ping',
  pong: 'pong',
  /** Milliseconds between the page's pings. */
  interval: 3000,
  /** Pings in a row that may go unanswered. They are counted, not timed, so a laptop's sleep raises no alarm. */
  maxUnanswered: 3,
  /** Milliseconds after which the server drops a page that has not answered it, and stops queueing events for it. */
  dropAfter: 300_000,
} as const
