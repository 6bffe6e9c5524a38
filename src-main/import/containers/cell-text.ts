/** A spreadsheet's numbers as text. It stores a date or a time as a number of days, which only its format tells. */

/** `clock` is a time of day or a length of time. */
export type CellStyle = 'number' | 'date' | 'clock'

/** `code` is the format of a workbook's own, such as "yyyy-mm-dd". The built-in ones have only their number. */
export function styleOf(id: number, code: string | undefined): CellStyle {
  if (code === undefined) {
    if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return 'clock'
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : 'number'
  }
  // Quoted and escaped text, colours and locales say nothing of the value; [h] is hours elapsed.
  const letters = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, '')
  return /[yd]/i.test(letters) ? 'date' : /[hms]/i.test(letters) ? 'clock' : 'number'
}

const dayMilliseconds = 86_400_000
/** The numbers of 1 January 1970, in days from 1900 and from 1904. */
const epochDays = { from1900: 25_569, from1904: 24_107 }
/** A `clock` cell of more days than this is a date shown by its time alone. */
const maxElapsedDays = 10_000

/** Dates and times are rounded to the millisecond, which is as fine as a spreadsheet shows them. */
export function cellText(stored: string, style: CellStyle | undefined, from1904: boolean): string {
  const days = Number(stored)
  if (!Number.isFinite(days) || (style !== 'date' && style !== 'clock') || days < 0)
    // Seventeen digits are stored, so that 0.137 may be there as 0.13700000000000001.
    return /^\d+$/.test(stored) || !Number.isFinite(days) ? stored : String(days)
  if (days < (style === 'clock' ? maxElapsedDays : 1)) {
    const milliseconds = Math.round(days * dayMilliseconds)
    return `${String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0')}${new Date(milliseconds).toISOString().slice(13, 23)}`
  }
  const date = new Date(Math.round((days - epochDays[from1904 ? 'from1904' : 'from1900']) * dayMilliseconds))
  // A day alone may have its time in the next column.
  return date.toJSON()?.slice(0, 23).replace('T', ' ').replace(' 00:00:00.000', '') ?? stored
}
