/** What is in doubt about how a log was read, as questions whose answers are import settings. */
import type { ImportPreview } from '../../import-preview'
import { unitNames, type ImportSettings } from '../../import-settings'
import type { Alternative, Interpretation } from '../../interpretation'
import { capitalized } from '../../wording'

export interface ReadingAnswer {
  label: string
  settings: Alternative['settings']
}

export interface ReadingQuestion {
  about: 'duration' | 'durationUnit' | 'stamp'
  text: string
  /** The first is the one that was taken. */
  answers: ReadingAnswer[]
}

/** In the order in which they are asked. An answer to one can change the later ones. */
export const questionOrder = ['duration', 'durationUnit', 'stamp'] as const

function durationQuestion({ fields, unused, alternatives }: Interpretation): ReadingQuestion | null {
  const others = alternatives.filter(({ changes, isPlausible }) => changes === 'duration' && isPlausible)
  if (others.length === 0) return null
  const labelOf = (column: string | undefined): string =>
    [...fields, ...unused].find((field) => field.column === column)?.label ?? `column "${column}"`
  const taken = { columns: { duration: fields.find(({ role }) => role === 'duration')?.column ?? 'none' } }
  const answers = [taken, ...others.map(({ settings }) => settings)].map((settings: ReadingAnswer['settings']) => {
    const { duration, end } = settings.columns ?? {}
    const label = end ? `up to ${labelOf(end)}` : duration === 'none' ? 'none of them' : labelOf(duration)
    return { label: capitalized(label), settings }
  })
  return { about: 'duration', text: 'Which field is the duration?', answers }
}

function unitQuestion({ durationUnit, alternatives }: Interpretation): ReadingQuestion | null {
  if (durationUnit?.confidence !== 'doubtful' || !durationUnit.unit) return null
  const units = [durationUnit.unit, ...alternatives.flatMap(({ settings }) => settings.durationUnit ?? [])]
  const answers = units.map((unit) => ({ label: capitalized(unitNames[unit]), settings: { durationUnit: unit } }))
  return { about: 'durationUnit', text: 'In which unit is the duration?', answers }
}

function stampQuestion({ stamp }: Interpretation): ReadingQuestion | null {
  if (stamp.confidence !== 'doubtful') return null
  const moments = [stamp.marks, stamp.marks === 'start' ? 'end' : 'start'] as const
  const answers = moments.map((marks) => ({ label: `The request's ${marks}`, settings: { stamp: marks } }))
  return { about: 'stamp', text: 'What does a timestamp mark?', answers }
}

/** Empty for a reading that is not in doubt. */
export const readingQuestions = ({ interpretation }: ImportPreview): ReadingQuestion[] =>
  interpretation?.confidence === 'doubtful'
    ? [durationQuestion, unitQuestion, stampQuestion].flatMap((question) => question(interpretation) ?? [])
    : []

type Settings = Pick<ImportSettings, 'columns' | 'durationUnit' | 'stamp'>

/** The settings without any answer to `questions`, and with `answer`. */
export function withAnswer<Form extends Settings>(
  form: Form,
  questions: ReadingQuestion[],
  answer: ReadingAnswer,
): Form {
  const given = questions.flatMap(({ answers }) => answers.map(({ settings }) => settings))
  const without = (values: object, parts: object[]): object =>
    Object.fromEntries(Object.entries(values).filter(([key]) => !parts.some((part) => key in part)))
  const columns = {
    ...without(
      form.columns ?? {},
      given.map((each) => each.columns ?? {}),
    ),
    ...answer.settings.columns,
  }
  return { ...without(form, given), ...answer.settings, ...(Object.keys(columns).length > 0 && { columns }) } as Form
}

/** The answer that the settings give, or else the one that was taken. */
export const currentAnswer = (form: Settings, { answers }: ReadingQuestion): ReadingAnswer =>
  answers.find(
    ({ settings: { columns = {}, durationUnit = form.durationUnit, stamp = form.stamp } }) =>
      durationUnit === form.durationUnit &&
      stamp === form.stamp &&
      (columns.duration ?? form.columns?.duration) === form.columns?.duration &&
      (columns.end ?? form.columns?.end) === form.columns?.end,
  ) ?? answers[0]
