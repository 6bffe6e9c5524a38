import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { previewImport } from '@main/import/preview'
import { importSettingsSchema } from '@shared/import-settings'
import { currentAnswer, readingQuestions, withAnswer } from '@shared/studies/inspect/reading-questions'
import { scratchFolder } from '../support/environment'
import { iso, requests } from './written-logs'

const path = join(scratchFolder(afterAll), 'log')
function previewOf(header: string, settings = {}) {
  const rows = requests.map((r) => `${iso(r.start)},${r.duration}`)
  writeFileSync(path, [header, ...rows].join('\n'))
  return previewImport(importSettingsSchema.parse({ files: [path], ...settings }))
}

it('asks nothing of a log that says what its fields are', async () =>
  expect(readingQuestions(await previewOf('start,latency_ms'))).toEqual([]))

it('asks for a missing unit, on the lines as written, and an answer settles it', async () => {
  const preview = await previewOf('start,latency')
  const [question] = readingQuestions(preview)
  expect([preview.rows[1].text, preview.rows[1].duration]).toEqual([`${iso(requests[1].start)},136`, 0.136])
  expect(currentAnswer({}, question).label).toBe('Milliseconds')
  const answer = question.answers.find(({ label }) => label === 'Microseconds')!
  const form = withAnswer({ zone: 'UTC', durationUnit: 's' as const }, [question], answer)
  expect([form, currentAnswer(form, question)]).toEqual([{ zone: 'UTC', durationUnit: 'us' }, answer])
  const settled = await previewOf('start,latency', form)
  expect([settled.rows[1].duration, readingQuestions(settled)]).toEqual([expect.closeTo(136e-6, 12), []])
})

it('offers a field that may be the duration, and takes the answer back', async () => {
  const [question] = readingQuestions(await previewOf('start,db_ms'))
  const [none, field] = question.answers
  expect([none.label, field.label]).toEqual(['None of them', 'Column "db_ms"'])
  const form = withAnswer({ columns: { time: 'start' } }, [question], field)
  expect([(await previewOf('start,db_ms', form)).rows[1].duration, currentAnswer(form, question)]).toEqual([
    0.136,
    field,
  ])
  expect(withAnswer(form, [question], none)).toEqual({ columns: { time: 'start', duration: 'none' } })
})
