/** Rules that pick requests at import, for filters and classes. A request meets a rule if it meets all its parts. */
import { z } from 'zod'
import { readQuantity } from './parse/quantity'
import { Refusal, valueOrRefuse } from './refusal'

export const ruleSchema = z.object({
  /** Patterns with * for any text, separated by commas. The query string is not part of the path. */
  path: z.string().min(1).max(2000).optional(),
  method: z
    .string()
    .regex(/^[a-z-]+( *, *[a-z-]+)*$/i, 'methods are words such as GET or GET,POST')
    .max(200)
    .optional(),
  status: z
    .string()
    .regex(/^\d[\dx]{0,2}( *, *\d[\dx]{0,2})*$/i, 'statuses are codes such as 404 or 2xx,304')
    .max(200)
    .optional(),
  /** Bytes; both ends are included. */
  minSize: z.number().min(0).optional(),
  maxSize: z.number().min(0).optional(),
})

export type Rule = z.output<typeof ruleSchema>

/** Reads a rule as typed: `path=/api/* method=GET,POST status=2xx size>10k`. */
export function parseRule(text: string): Rule {
  const rule: Rule = {}
  for (const part of text.trim().split(/\s+(?=(?:path|method|status|size)[=<>])/)) {
    const named = /^(path|method|status)=(.+)$/.exec(part)
    const size = /^size([<>])(=?) ?(\d.*)$/i.exec(part)
    if (named) rule[named[1] as 'path' | 'method' | 'status'] = named[2]
    else if (size) {
      const [bytes, step] = [valueOrRefuse(readQuantity('size', size[3])), size[2] ? 0 : 1]
      if (size[1] === '>') rule.minSize = bytes + step
      else rule.maxSize = Math.max(0, bytes - step)
    } else {
      throw new Refusal(`"${part}" is no rule; write parts such as path=/api/*, method=GET, status=2xx or size>10k.`)
    }
  }
  return rule
}
