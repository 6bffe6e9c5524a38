const probeName =
  /^(?:(?:elb|lb|alb)[-_]?)?(?:health(?:z|y|[-_]?check)?|ready[z]?|readiness|livez|liveness|(?:is[-_]?)?alive|ping|heartbeat|lbheartbeat|(?:elb|lb|nginx|server|stub|fpm)[-_]status)$/

/**
 * Whether a route template, such as "GET /healthz", is that of a probe by a load balancer or a monitor. It goes by the
 * last segment, so that "/health/records" is not one, and "/patients/{id}/health" is not either.
 */
export function isHealthCheck(template: string): boolean {
  const [, method = 'GET', path] = /^(?:([A-Z]+) )?(.*)$/s.exec(template) ?? []
  if (!['GET', 'HEAD', 'OPTIONS'].includes(method)) return path === '/grpc.health.v1.Health/Check'
  if (path.includes('{')) return false
  const segments = path.toLowerCase().split('/').filter(Boolean)
  const [last = '', before] = segments.toReversed().map((text) => text.replace(/\.\w+$/, '').replace(/^_+|_+$/g, ''))
  return probeName.test(last) || (before === 'health' && /^(?:live|startup|status|check)$/.test(last)) || path === '/up'
}
