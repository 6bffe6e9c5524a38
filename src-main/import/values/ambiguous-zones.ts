/** Abbreviations of time zones that have several meanings. */
import { Refusal } from '@shared/refusal'

const candidates: Partial<Record<string, string[]>> = {
  BST: ['Europe/London', 'Asia/Dhaka'],
  IST: ['Asia/Kolkata', 'Europe/Dublin', 'Asia/Jerusalem'],
  CST: ['America/Chicago', 'Asia/Shanghai', 'America/Havana'],
  AST: ['America/Halifax', 'Asia/Riyadh'],
  ADT: ['America/Halifax', 'Asia/Baghdad'],
  GST: ['Asia/Dubai', 'Atlantic/South_Georgia'],
  SST: ['Asia/Singapore', 'Pacific/Pago_Pago'],
  ACT: ['Australia/Darwin', 'America/Rio_Branco'],
  AMT: ['America/Manaus', 'Asia/Yerevan'],
  ART: ['America/Argentina/Buenos_Aires', 'Africa/Cairo'],
  ECT: ['Europe/Paris', 'America/Guayaquil'],
  NST: ['America/St_Johns', 'Pacific/Auckland'],
}

/** "Europe/London or Asia/Dhaka" for BST; null for a text that is no ambiguous abbreviation. */
export const meaningsOf = (abbreviation: string): string | null =>
  candidates[abbreviation.toUpperCase()]?.join(', ').replace(/, (?=[^,]*$)/, ' or ') ?? null

/** `Intl` would take one of the meanings without a word, such as Bangladesh for BST. */
export function refuseAmbiguousZone(zone = ''): void {
  const meanings = meaningsOf(zone)
  if (meanings)
    throw new Refusal(`The time zone "${zone}" may mean ${meanings}; give one of those, or an offset such as +02:00.`)
}
