import { parse } from 'csv-parse/sync'
import { describe, expect, it } from 'vitest'
import { chartCsv, tableCsv } from '@shared/csv'
import { factsTable } from '@shared/presentation'

const named = (...names) => ({ title: '', columns: [{ label: 'Name' }], rows: names.map((name) => [name]) })

describe('tableCsv', () => {
  it('writes numbers in full, in the base unit that the heading names', () => {
    const columns = [
      { label: 'Load', unit: 'percent' },
      { label: 'p99', unit: 'seconds' },
      { label: 'Error', unit: 'signed-percent' },
    ]
    expect(
      tableCsv({
        title: '',
        columns,
        rows: [
          [0.5, 0.1 + 0.2, -1e-9],
          [0.9, null, NaN],
        ],
      }),
    ).toBe('Load (fraction),p99 (s),Error (fraction)\r\n0.5,0.30000000000000004,-1e-9\r\n0.9,,\r\n')
  })

  it('names the unit of each fact beside it', () => {
    const facts = factsTable('', [
      ['Span', 7200, 'seconds'],
      ['Format', 'nginx'],
    ])
    expect(parse(tableCsv(facts))).toEqual([
      ['Quantity', 'Value', 'Value unit'],
      ['Span', '7200', 's'],
      ['Format', 'nginx', ''],
    ])
  })

  it('keeps commas, quotes, line ends and other scripts', () => {
    const names = ['a,b', 'say "hi"', 'two\nlines', 'λ 東京']
    expect(
      parse(tableCsv(named(...names)))
        .slice(1)
        .flat(),
    ).toEqual(names)
  })

  it.each([
    ['=1+1', "'=1+1"],
    ['+1', "'+1"],
    ['-1+2', "'-1+2"],
    ['@SUM(A1)', "'@SUM(A1)"],
    ['  =1+1', "'  =1+1"],
    ['a;=1+1', "a;'=1+1"],
    ['a\t=1+1', "a\t'=1+1"],
  ])('defuses the formula in %j', (name, expected) => {
    expect(parse(tableCsv(named(name)))[1]).toEqual([expected])
  })
})

describe('chartCsv', () => {
  it('lists every point of every series and band, with categories by name', () => {
    const csv = chartCsv({
      title: '',
      x: { label: 'Policy', unit: 'number', categories: ['FCFS', 'SRPT'] },
      y: { label: 'Wait', unit: 'seconds' },
      series: [
        {
          name: '=mine',
          points: [
            [0, 2],
            [1, null],
          ],
        },
      ],
      bands: [{ name: '95%', points: [[1, 0.5, 3]] }],
    })
    expect(parse(csv)).toEqual([
      ['Series', 'Policy', 'Wait (s)'],
      ["'=mine", 'FCFS', '2'],
      ["'=mine", 'SRPT', ''],
      ['95%, low', 'SRPT', '0.5'],
      ['95%, high', 'SRPT', '3'],
    ])
  })
})
