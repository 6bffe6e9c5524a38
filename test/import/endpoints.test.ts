import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { importContent } from '../support/traces'
import { apacheTime } from './written-logs'

const accessLog = (requests: string[]) =>
  requests.map((request, k) => `192.0.2.7 - - [${apacheTime(1.7e12 + 1000 * k)}] "${request} HTTP/1.1" 200 5`)
const table = (requests: string[]) => requests.map((request, k) => JSON.stringify({ time: 1.7e9 + k, request }))
const many = (length: number, make: (k: number) => string) => Array.from({ length }, (_, k) => make(k))

/** A different word of letters alone for each number. */
const word = (k: number) => `${k}`.replace(/\d/g, (digit) => 'ghjklmnpqr'[digit])

async function countsOf(requests: string[]) {
  const { summary, endpointNames } = await importContent(accessLog(requests))
  return Object.fromEntries(endpointNames.map((name, k) => [name, summary.endpoints![k].records]))
}

describe('a route template', () => {
  it.each([
    ['GET /items/5768?token=abc', 'GET /items/{id}'],
    ['GET /', 'GET /'],
    ['GET //search/?q=/a/b', 'GET /search'],
    ['PUT https://example.org:443/users/7/orders/12', 'PUT /users/{id}/orders/{id}'],
    ['GET http://example.org?a=1', 'GET /'],
    ['GET /jobs/3f2504e0-4f89-41d3-9a0c-0305e82c3301/log', 'GET /jobs/{id}/log'],
    ['GET /commit/9fceb02d0ae598e95dc970b74767f19372d61af8', 'GET /commit/{id}'],
    ['GET /reset/Zk3x9QpL7mWv2RtY8uNs', 'GET /reset/{id}'],
    ['GET /orders/order-120045', 'GET /orders/{id}'],
    ['GET /users/some.one@example.org', 'GET /users/{id}'],
    ['GET /users/some.one%40example.org', 'GET /users/{id}'],
    ['GET /users/alice/avatar', 'GET /users/{name}/avatar'],
    ['GET /api/tenants/acme-corp.json', 'GET /api/tenants/{name}.json'],
    ['GET /~alice/notes', 'GET /{name}/notes'],
    ['POST /users/sign_in', 'POST /users/sign_in'],
    ['GET /users/:login', 'GET /users/:login'],
    ['GET /hosts/192.0.2.1', 'GET /hosts/{id}'],
    ['GET /reports/2024-03-15.csv', 'GET /reports/{id}.csv'],
    ['GET /archive/2024/03/15/feed', 'GET /archive/{date}/feed'],
    ['GET /cart;jsessionid=AB12', 'GET /cart'],
    ['GET /api/1/oauth2/v3/sha256', 'GET /api/1/oauth2/v3/sha256'],
    ['GET /商品/12/größe', 'GET /商品/{id}/größe'],
  ])('of %s is %s', async (request, template) => {
    for (const lines of [accessLog([request]), table([request])])
      expect((await importContent(lines)).endpointNames).toEqual([template])
  })

  it('merges user names and titles, and keeps the routes beside and below them', async () => {
    const counts = await countsOf([
      ...many(300, (k) => `GET /users/${word(k)}/posts`),
      ...many(200, () => 'GET /users/me/posts'),
      ...many(60, (k) => `GET /blog/how-to-tune-${word(k % 10)}`),
      ...many(40, (k) => `GET /static/${word(k % 5)}.css`),
    ])
    expect(counts).toEqual({
      'GET /users/{name}/posts': 300,
      'GET /users/me/posts': 200,
      'GET /blog/{name}': 60,
      'GET /static/{name}.css': 40,
    })
  })

  it('keeps the sixty routes of a wide API apart', async () => {
    expect(Object.values(await countsOf(many(600, (k) => `POST /rpc/${word(k % 60)}`)))).toEqual(Array(60).fill(10))
  })

  it('finds a busy route that first appears after thousands of guesses by a scanner', async () => {
    const counts = await countsOf([...many(3000, (k) => `GET /${word(k)}`), ...many(1000, () => 'GET /checkout')])
    expect(Object.keys(counts)).toEqual(['GET /{name}', 'GET /checkout'])
    expect(counts['GET /checkout']).toBeGreaterThan(980)
  })
})

describe('the endpoints of a log', () => {
  it('are numbered by falling count, with malformed requests last', async () => {
    const requests = ['GET /a', '\\x16\\x03', 'POST /a', 'GET /b/1', '\\x16', 'GET /b/2', 'POST /a', 'GET /b/3']
    const { summary, columns, endpointNames } = await importContent(accessLog(requests))
    expect(endpointNames).toEqual(['GET /b/{id}', 'POST /a', 'GET /a', 'other'])
    expect([...columns.endpoints!]).toEqual([2, 3, 1, 0, 3, 0, 1, 0])
    expect(summary.endpoints).toEqual(
      [3, 2, 1, 2].map((records, k) => ({ records, other: k === 3, healthCheck: false })),
    )
  })

  it('are at most a hundred however many paths there are, and do not depend on chunks or line ends', async () => {
    const random = new Random(3)
    const segment = () => word(Math.floor(12 * random.uniform()))
    const lines = accessLog(many(30_000, (k) => `GET /${many(k % 2 ? 2 : 9, segment).join('/')}`))
    lines[2000] += ' "größe"'
    const whole = await importContent(lines)
    expect(whole.endpointNames).toHaveLength(100)
    expect(whole.summary.endpoints!.reduce((total, { records }) => total + records, 0)).toBe(30_000)
    const again = await importContent(lines.join('\r\n'), {}, 1009)
    expect(again.endpointNames).toEqual(whole.endpointNames)
    expect(Buffer.compare(again.columns.endpoints!, whole.columns.endpoints!)).toBe(0)
  })

  it('take a method in any case, and hold no control characters', async () => {
    const lines = ['get', 'GET'].map((method) => JSON.stringify({ time: 1.7e9, method, label: 'a\x07b 120045' }))
    expect((await importContent(lines)).endpointNames).toEqual(['GET a b {id}'])
  })

  it('are the routes that the application logged, where it did', async () => {
    const lines = many(4, (k) =>
      JSON.stringify({ time: 1.7e9 + k, method: 'GET', path: `/u/${word(k)}`, route: '/u/:login' }),
    )
    expect((await importContent(lines)).endpointNames).toEqual(['GET /u/:login'])
  })
})
