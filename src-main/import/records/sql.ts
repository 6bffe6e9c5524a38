/** What the logs of databases share: a statement's name, and whether the log holds every statement. */
import { formatSeconds } from '@shared/units'
import type { Layout, Reading } from '../format'

/** Only this much of a statement is looked at. */
export const maxStatementLength = 8000

const verbs = new Set(
  `SELECT INSERT UPDATE DELETE REPLACE MERGE CALL COPY LOAD BEGIN START COMMIT END ROLLBACK SAVEPOINT RELEASE SET RESET
  SHOW CREATE ALTER DROP TRUNCATE VACUUM ANALYZE EXPLAIN LOCK FETCH DECLARE CLOSE PREPARE EXECUTE DEALLOCATE DISCARD
  LISTEN NOTIFY REFRESH DO GRANT REVOKE`.split(/\s+/),
)
const tableAfter: Record<string, string> = {
  ...{ SELECT: 'FROM', DELETE: 'FROM', INSERT: 'INTO', REPLACE: 'INTO', MERGE: 'INTO' },
  ...{ UPDATE: 'UPDATE', CALL: 'CALL', COPY: 'COPY' },
}

/**
 * Each pattern matches comments and strings, which run to the end if they are not closed, and captures a name or a
 * bracket. In MySQL a double quote starts a string; in PostgreSQL it starts a name.
 */
const tokens = {
  mysql:
    /\/\*.*?(?:\*\/|$)|(?:-- |#)[^\n]*|'(?:[^'\\]|\\.)*'?|"(?:[^"\\]|\\.)*"?|\d\w*|(?<word>(?:`[^`]*`|[a-z_]\w*)(?:\.(?:`[^`]*`|[a-z_]\w*))*|[()])/gis,
  postgres:
    /\/\*.*?(?:\*\/|$)|--[^\n]*|e'(?:[^'\\]|\\.)*'?|'[^']*'?|\$([a-z_]\w*|)\$.*?(?:\$\1\$|$)|\d\w*|(?<word>(?:"[^"]*"|[a-z_]\w*)(?:\.(?:"[^"]*"|[a-z_]\w*))*|[()])/gis,
}

/** A statement's verb and its first table, such as "SELECT items". No value in the statement is part of it. */
export function statementName(sql: string, dialect: keyof typeof tokens): string {
  let verb = ''
  let verbDepth = 0
  let depth = 0
  let previous = ''
  let afterWith = false
  let inner = ''
  /** Whether each open bracket holds a query, and not the arguments of EXTRACT(... FROM ...) or its like. */
  const isQuery = [true]
  for (const { groups } of sql.slice(0, maxStatementLength).matchAll(tokens[dialect])) {
    const word = groups?.word ?? ''
    const upper = word.toUpperCase()
    if (word === '(') isQuery[++depth] = false
    else if (word === ')') depth = Math.max(0, depth - 1)
    else if (word === '' || /^(ONLY|LOW_PRIORITY|IGNORE|LATERAL)$/.test(upper)) continue
    else if (upper === 'WITH' && !verb) afterWith = true
    else if (!verb && verbs.has(upper) && (depth === 0 || !afterWith)) [verb, verbDepth] = [upper, depth]
    else if (!verb && !afterWith) break
    else if (verb && previous === tableAfter[verb] && isQuery[depth]) {
      const table = word.replace(/["`]/g, '')
      if (depth === verbDepth && /^[\w.]{1,100}$/.test(table)) return `${verb} ${table}`
      if (/^[\w.]{1,100}$/.test(table)) inner ||= table
    }
    if (verb && !tableAfter[verb]) break
    if (upper === 'SELECT') isQuery[depth] = true
    previous = upper
  }
  return verb ? `${verb} ${inner}`.trim() : 'Other statement'
}

/** A database that logs every statement logs some under this many seconds. */
const fastStatement = 0.001

/** Marks the log as partial if its fastest statement is slow. `setting` is the threshold's name. */
export function noteThreshold(reading: Reading, layout: Layout, fastest: number, setting: string): void {
  if (fastest < fastStatement || fastest === Infinity)
    return reading.assume(`The log is taken to hold every statement, as it does if ${setting} is 0.`)
  layout.isPartial = true
  reading.warn(
    `No statement took under ${formatSeconds(fastest)}, so this log seems to hold only the slow ones: the real rate is higher and the real latency lower. Set ${setting} to 0 for a few busy minutes.`,
  )
}
