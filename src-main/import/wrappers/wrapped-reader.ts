/** Runs a format's reader on the lines inside wrappers. */
import { shareOf, type LineReader, type Reading, type TextFormat } from '../format'
import { peeled, peeler, type InnerLine, type Layer } from './peel'

export const innerText = ({ text, time }: InnerLine, keepsTime: boolean): string =>
  keepsTime && time ? `${time} ${text}` : text

/** With `keepsTime`, the wrapper's time is left in front of each inner line. */
export function wrappedReader(
  format: TextFormat,
  layers: Layer[],
  keepsTime: boolean,
  head: string[],
  reading: Reading,
): LineReader {
  const textsOf = (lines: InnerLine[]): string[] => lines.map((line) => innerText(line, keepsTime))
  const innerHead = peeled(layers, head)
  const innerLater = reading.later.map((run) => peeled(layers, run))
  const outerLater = reading.later
  reading.later = innerLater.map(textsOf)
  const reader = format.open(textsOf(innerHead), reading)
  reading.later = outerLater
  const labels = [...new Set(layers.map(({ wrapper }) => wrapper.label))]
  reading.assume(
    `The lines were taken out of ${labels.join(', and then of ')}${keepsTime ? ', with its timestamps' : ''}.`,
  )
  // Without a duration, nginx's lines are just like Apache's, whose timestamps mark starts.
  const isNginx = format.id === 'clf' && shareOf(innerHead, ({ program }) => program?.startsWith('nginx')) > 0.5
  if (isNginx && !('duration' in reader.layout.fields) && !reading.settings.stamp) {
    reader.layout.timestampMarks = 'end'
    if (reader.layout.interpretation) reader.layout.interpretation.stamp.marks = 'end'
  }
  const sources = new Set([...innerHead, ...innerLater.flat()].flatMap(({ source }) => source || []))
  const namesNodes = sources.size > 1 && !('node' in reader.layout.fields) && reading.settings.columns?.node !== 'none'
  if (namesNodes) reader.layout.fields.node = ''
  const peel = peeler(layers, (line) => {
    const text = innerText(line, keepsTime)
    if (namesNodes) reading.row.node = line.source ?? ''
    reading.lineBytes.start({ lines: [text] })
    reader.read((reading.text = text))
  })
  return {
    layout: reader.layout,
    read: (text) => peel.take({ text }),
    end() {
      peel.end()
      reader.end?.()
    },
  }
}
