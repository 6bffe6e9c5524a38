import { fileIn } from './environment'

/** A request every two seconds, from 08:00 to 11:00 UTC on 4 March 2025. */
export function morningLog(folder) {
  const times = Array.from({ length: 5401 }, (_, k) => new Date(Date.UTC(2025, 2, 4, 8) + 2000 * k).toISOString())
  return fileIn(folder, 'morning.csv', ['time', ...times].join('\n'))
}
