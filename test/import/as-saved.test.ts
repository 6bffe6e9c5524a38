/** Files as people save them give the result of the clean file, or a sentence that names the option to settle them. */
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { importAll, importContent, sourceOf } from '../support/traces'
import { iso, requests, writtenLogs } from './written-logs'

const table = (row, header = 'time,bytes,duration_s') => [header, ...requests.map(row)]
const withStamp = (stamp) => table((r) => `"${stamp(r.start)}",${r.size},${r.duration / 1000}`)
const clean = table((r) => `${iso(r.start)},${r.size},${r.duration / 1000}`)
const text = clean.join('\n')
const comma = (value) => String(value).replace('.', ',')
const spelled = (pattern) => (ms) => iso(ms).replace(/(\d+)-(\d+)-(\d+)T(\d+):(\d+):(\d+)\.(\d+)Z/, pattern)

describe('a table', () => {
  it.each(
    Object.entries({
      'with a byte-order mark': `\ufeff${text}`,
      'in UTF-16': Buffer.from(`\ufeff${clean.join('\r\n')}`, 'utf16le'),
      'in big-endian UTF-16 without a mark': Buffer.from(text, 'utf16le').swap16(),
      'in Windows-1252': Buffer.from(text.replace('bytes', 'Größe'), 'latin1'),
      'with old Mac line ends': clean.join('\r'),
      'with blank and empty rows': clean.flatMap((line) => [line, '', ',,']),
      'under a title': ['Requests of the shop,,', 'Exported,2024-03-20 10:00:00,', '', ...clean],
      'with a row of units': clean.toSpliced(1, 0, ',,s'),
      'with full-width digits': clean.with(1, clean[1].replace(',100,', ',１００,')),
      'after a sep= line': ['sep=,', ...clean],
      'with its header repeated': clean.toSpliced(20, 0, clean[0]),
      'with spaces and quotes round its fields': clean.map((line) => `"${line.replaceAll(',', '" , "')}"`),
      'with semicolons and decimal commas': table(
        (r) => `${comma(iso(r.start))};${r.size.toLocaleString('de')};${comma(r.duration / 1000)}`,
        'time;bytes;duration_s',
      ),
      'with thousands separators': table(
        (r) => `${iso(r.start)},"${r.size.toLocaleString('en')}",${r.duration / 1000}`,
      ),
      'with units on its values': table((r) => `${iso(r.start)},${r.size} B,${r.duration} ms`, 'time,size,duration'),
      'in epoch seconds': withStamp((ms) => ms / 1000),
      'in epoch milliseconds': withStamp((ms) => ms),
      'in epoch microseconds': withStamp((ms) => `${ms}000`),
      'in epoch nanoseconds': withStamp((ms) => `${ms}000000`),
      'with the day first': withStamp(spelled('$3/$2/$1 $4:$5:$6.$7')),
      'with the month first and AM and PM': withStamp((ms) =>
        new Date(ms).toLocaleString('en-US', { timeZone: 'UTC' }).replace(/\s([AP]M)/, `${iso(ms).slice(19, 23)} $1`),
      ),
      'with German dates': withStamp(spelled('$3. März $1 $4:$5:$6,$7')),
      'with Kibana dates': withStamp(spelled('Mar $3, $1 @ $4:$5:$6.$7')),
      'with compact dates': withStamp(spelled('$1$2$3T$4$5$6.$7Z')),
      'in another zone': withStamp((ms) => iso(ms + 19_800_000).replace('Z', '+05:30')),
    }),
  )('%s reads as the clean one', async (_, content) => {
    const [expected, found] = await Promise.all([importContent(clean), importContent(content, {}, 11)])
    expect(found.columns).toEqual(expected.columns)
    expect(found.summary).toMatchObject({ skipped: 0, start: iso(requests[0].start), warnings: [] })
  })

  it("reads a spreadsheet's day numbers, and says so", async () => {
    const { summary } = await importContent(withStamp((ms) => (ms / 86_400_000 + 25_569).toFixed(10)))
    expect(summary.start).toBe(iso(requests[0].start))
    expect(summary.warnings.join()).toMatch(/spreadsheet/)
  })

  it.each([
    [['interarrival,bytes', '2.0,100', '2.5,990'], 4.5],
    [['interarrival,bytes', '2.125,100', '2.375,990'], 4.5],
    [['bytes,gap', '100,2.0', '990,2.5'], 4.5],
    [['  0.000000   1090'], 0],
  ])('of two numbers is not taken for one: %j', async (rows, span) => {
    expect((await importContent(rows)).summary).toMatchObject({ format: 'csv', skipped: 0, span, totalBytes: 1090 })
  })

  it.each([{}, { columns: { duration: 'duration_s' } }])(
    'keeps a last column that is mostly empty: %j',
    async (settings) => {
      const rows = Array.from({ length: 200 }, (_, k) => `${1.7e9 + k}.125,${k % 10 === 3 ? 0.5 : ''}`)
      const { summary } = await importContent(['time,duration_s', ...rows], settings)
      expect(summary).toMatchObject({ format: 'csv', records: 200, skipped: 0, has: { durations: true } })
    },
  )

  it('keeps a comma inside a stamp', async () => {
    expect((await importContent(['2024-01-01 00:00:00,125', '2024-01-01 00:00:05,500'])).summary.span).toBe(5.375)
  })

  it('passes midnight in times of day, and the new year in dates without a year', async () => {
    expect((await importContent(['time', '23:59:58', '00:00:01', '23:59:59', '00:00:03'])).summary.span).toBe(5)
    expect((await importContent(['time', 'Dec 31 23:59:58', 'Jan  1 00:00:01'])).summary.span).toBe(3)
  })

  it('follows a named zone through the hour that autumn repeats', async () => {
    const local = ['01:50', '02:10', '02:50', '02:10', '02:50', '03:10'].map((time) => `2024-10-27 ${time}:01`)
    const { summary, columns } = await importContent(local, { zone: 'Europe/Berlin' })
    expect(summary.start).toBe('2024-10-26T23:50:01.000Z')
    expect([...columns.times].map((time) => time / 60)).toEqual([0, 20, 60, 80, 120, 140])
  })

  it('loses only the row whose quote is never closed', async () => {
    const { summary } = await importContent(clean.with(5, `${iso(0)},"12`))
    expect(summary).toMatchObject({
      records: 39,
      firstSkipped: [{ line: 6, reason: 'a quoted field is never closed' }],
    })
  })
})

it('reads a JSON array, on one line or on many, as its JSON Lines', async () => {
  const objects = requests.map((r) => ({ time: r.start, note: '"}{\\', tags: [{ a: 1 }], bytes: r.size }))
  const expected = await importContent(objects.map((object) => JSON.stringify(object)))
  for (const indent of [0, 2])
    expect(await importContent(JSON.stringify(objects, null, indent), {}, 5)).toEqual(expected)
})

describe('a named code page', () => {
  // In Shift-JIS, the second byte of 表 is a backslash and that of ポ a bar, and ﾃｽ is also valid UTF-8.
  const codes = { 時: '8e9e', 刻: '8d8f', 表: '955c', ポ: '837c', ﾃ: 'c3', ｽ: 'bd' }
  const shiftJis = (text) =>
    Buffer.concat([...text].map((letter) => (codes[letter] ? Buffer.from(codes[letter], 'hex') : Buffer.from(letter))))
  const paths = ['/表', '/ポ', '/ﾃｽ', '/a']
  const objects = requests.map((r, k) => ({ time: iso(r.start), path: paths[k % 4], bytes: r.size }))
  const rows = objects.map((object) => Object.values(object).join('|'))
  const settings = { encoding: 'shift_jis', only: paths.slice(0, 3).map((path) => ({ path })) }
  const kept = { records: 30, filtered: 10, skipped: 0 }

  it.each([
    ['a table', ['時刻|path|bytes', ...rows].join('\r\n'), { columns: { time: '時刻' } }],
    ['JSON Lines', objects.map((object) => JSON.stringify(object)).join('\n'), {}],
    ['a JSON array', JSON.stringify(objects), {}],
  ])('reads %s in Shift-JIS as in UTF-8', async (_, content, own) => {
    const found = await importContent(shiftJis(content), { ...settings, ...own }, 7)
    expect(found.summary).toMatchObject(kept)
    expect(found.columns).toEqual((await importContent(content, { only: settings.only, ...own })).columns)
  })

  it('is asked for by the JSON lines that need it', async () => {
    const { summary } = await importContent(shiftJis(objects.map((object) => JSON.stringify(object)).join('\n')))
    expect(summary.skipped).toBe(10)
    expect(summary.firstSkipped[0].reason).toMatch(/--encoding/)
    await expect(importContent(shiftJis(`${JSON.stringify({ time: 1, path: '表' })}\n`))).rejects.toThrow(/--encoding/)
  })

  it('gives way to a byte-order mark', async () => {
    const content = ['\ufefftime|path|bytes', ...rows].join('\n')
    for (const bytes of [Buffer.from(content), Buffer.from(content, 'utf16le')])
      expect((await importContent(bytes, settings)).summary).toMatchObject(kept)
  })

  it('is refused if there is none of that name', () =>
    expect(importContent(clean, { encoding: 'japanese' })).rejects.toThrow(/no known encoding.*shift_jis/))
})

describe('an ambiguous file', () => {
  const early = ['time', '01/02/2024 23:59:59', '01/03/2024 00:00:01']

  it('is refused until the order of its dates is given', async () => {
    await expect(importContent(early)).rejects.toThrow(/01\/02\/2024.*--date-order/)
    expect((await importContent(early, { dateOrder: 'mdy' })).summary.span).toBe(2)
  })

  it('is read again when a late line settles the order', async () => {
    const late = ['time', ...Array(31_000).fill(early[1]), '01/13/2024 23:59:59']
    expect((await importContent(late)).summary.span).toBe(11 * 86_400)
    await expect(importAll([{ ...sourceOf(late), once: true }])).rejects.toThrow(/line 31002.*--date-order mdy/)
  })

  it('is refused when 1,234 could be either number', async () => {
    const rows = ['time,duration_ms', `${iso(0)},"1,234"`, `${iso(5)},"2,500"`]
    await expect(importContent(rows)).rejects.toThrow(/1,234.*--decimal/)
    expect((await importContent(rows, { decimal: 'point' })).summary.totalDuration).toBeCloseTo(3.734, 12)
  })

  it('is refused when a spreadsheet has rounded its stamps', () =>
    expect(importContent(withStamp((ms) => ms.toExponential(5).toUpperCase()))).rejects.toThrow(/rounded/))

  it('gets a warning when a unit had to be guessed', async () => {
    const { summary } = await importContent(table((r, k) => `${250 * k},${r.duration}`, 'timestamp,duration'))
    expect(summary.warnings).toEqual([
      expect.stringMatching(/--duration-unit/),
      expect.stringMatching(/start or its end.*--timestamp end/),
      expect.stringMatching(/milliseconds.*--time-unit/),
    ])
  })
})

describe('a damaged file', () => {
  const { content } = writtenLogs[1]
  const capture = writtenLogs.find(({ name }) => name === 'pcap')!.content

  it('gives the whole lines before a gzip stream breaks off', async () => {
    const stored = gzipSync(content, { level: 0 })
    const cut = stored.indexOf('/api/items/30') + 40
    const { summary } = await importContent(stored.subarray(0, cut))
    expect(summary).toMatchObject({ records: 30, skipped: 0, warnings: [expect.stringMatching(/cut short.*line 30/)] })
  })

  it('reads every member of a gzip file', async () => {
    const members = [content.slice(0, 2000), content.slice(2000)].map((part) => gzipSync(part))
    expect((await importContent(Buffer.concat(members))).summary.records).toBe(40)
  })

  it('gives the packets before a capture breaks off', async () => {
    const { summary } = await importContent(capture.subarray(0, -5))
    expect(summary).toMatchObject({ records: 39, warnings: [expect.stringMatching(/cut short.*packet 39/)] })
  })

  it('names the skipped lines and keeps nothing of their text', async () => {
    const lines = content.split('\n').toSpliced(3, 0, '', 'secret words', lineWith('99/Mar'))
    function lineWith(day) {
      return content.split('\n')[0].replace('15/Mar', day)
    }
    const { summary } = await importContent(lines)
    expect(summary.firstSkipped.map(({ line }) => line)).toEqual([5, 6])
    expect(summary.firstSkipped[1].reason).toBe('its time cannot be read')
    expect(JSON.stringify(summary)).not.toMatch(/secret|192\.0/)
  })

  it.each([
    ['', /is empty/],
    ['\n\n', /is empty/],
    [Buffer.from(Array.from({ length: 3000 }, (_, k) => (k * 89) % 251)), /binary/],
    [Buffer.from('504b03041400', 'hex'), /cut short/],
    ['Dear reader,\nthis is a letter.\n', /no format|looks like a time/],
    ['x'.repeat(1_200_000), /Line 1 .* longer than 1 MB/],
    [gzipSync('\n'.repeat(3e6)), /blank lines/],
    [gzipSync('0.5\n0.25\n'.repeat(600) + 'x\n'.repeat(2_100_000)), /lines in a row/],
    [Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(4e6)))), /over 300 times/],
    ['time,count\n60,40000000\n120,40000000\n180,1', /more than 50,000,000 requests/],
  ])('is refused in one sentence (%#)', (bad, sentence) => expect(importContent(bad)).rejects.toThrow(sentence))
})
