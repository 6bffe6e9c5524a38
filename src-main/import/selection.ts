/** Applies the user's filters and class rules to each request as it is read. */
import { classFields, isClassField, type ImportSettings } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import type { Rule } from '@shared/request-rules'
import { pendingClass, restClass } from './classes/by-field'
import type { Layout, Row } from './format'

type Test = (row: Row) => boolean

const splitAtCommas = (text: string): string[] => text.split(',').map((item) => item.trim())

/** Matches a pattern in which * is any text, in time linear in the path. */
function globTest(glob: string): (path: string) => boolean {
  const [first, ...middle] = glob.split('*')
  const last = middle.pop()
  if (last === undefined) return (path) => path === glob
  return (path) => {
    let at = path.startsWith(first) ? first.length : -1
    for (const part of middle) if (at >= 0 && (at = path.indexOf(part, at)) >= 0) at += part.length
    return at >= 0 && at <= path.length - last.length && path.endsWith(last)
  }
}

function ruleTest({ path, method, status, minSize = 0, maxSize = Infinity }: Rule): Test {
  const paths = path === undefined ? null : splitAtCommas(path).map(globTest)
  const methods = method === undefined ? null : splitAtCommas(method.toUpperCase())
  const statuses =
    status === undefined ? null : new RegExp(`^(${splitAtCommas(status).join('|').replace(/x/gi, '\\d')})$`)
  return (row) =>
    (row.size || 0) >= minSize &&
    (row.size || 0) <= maxSize &&
    (!methods || methods.includes(row.method.toUpperCase())) &&
    (!statuses || statuses.test(String(row.status))) &&
    (!paths || paths.some((test) => test(row.path)))
}

/** A method comes from the log, and could be any text; only these become the names of classes. */
const knownMethods = new Set('GET HEAD POST PUT DELETE PATCH OPTIONS CONNECT TRACE'.split(' '))

export class Selection {
  /** In the order of the rules, then in the order first met. */
  readonly classNames: string[]
  readonly labels: boolean
  readonly isActive: boolean
  /** Whether a filter names status 101, whose lines are otherwise not counted as requests. */
  readonly asksForConnections: boolean
  /** Whether the file being read gives the class in a column. */
  readsColumn = false
  private readonly rules: Rule[]
  private readonly only: Test[]
  private readonly except: Test[]
  private readonly classes: { index: number; test: Test }[]

  constructor(private readonly settings: ImportSettings) {
    const { only = [], except = [], classes = [], classBy } = settings
    this.rules = [...only, ...except, ...classes.map(({ rule }) => rule)]
    this.asksForConnections = only.some(({ status = '' }) => /\b1(01|xx)\b/i.test(status))
    this.only = only.map(ruleTest)
    this.except = except.map(ruleTest)
    this.classNames = [...new Set(classes.map(({ name }) => name))]
    this.classes = classes.map(({ name, rule }) => ({ index: this.classNames.indexOf(name), test: ruleTest(rule) }))
    this.labels = classes.length > 0 || classBy !== undefined
    this.isActive = this.labels || this.rules.length > 0
  }

  /** Starts a file, which has these `columns`. A rule about a field that it lacks would quietly match nothing. */
  begin({ fields, classColumn }: Layout, file: string, columns: string[]): void {
    const { classBy } = this.settings
    this.readsColumn = classColumn !== undefined
    if (classBy !== undefined && !this.readsColumn && !isClassField(classBy)) {
      const choices = [...new Set([...classFields, ...columns.slice(0, 40)])].join(', ')
      throw new Refusal(`"${file}" has no column "${classBy}" to label by; choose one of ${choices}.`)
    }
    const uses = (part: keyof Rule): boolean =>
      (classBy === part && !this.readsColumn) || this.rules.some((rule) => rule[part] !== undefined)
    const lacking = [
      uses('path') && !('path' in fields) && 'path',
      uses('method') && !('method' in fields || 'path' in fields) && 'method',
      uses('status') && !('status' in fields) && 'status',
      (uses('minSize') || uses('maxSize')) && !('size' in fields) && 'size',
    ].find(Boolean)
    if (lacking) {
      throw new Refusal(
        `"${file}" has no ${lacking} to filter or label by; leave that rule out, or name the column with --column ${lacking}=NAME.`,
      )
    }
  }

  keeps(row: Row): boolean {
    return (this.only.length === 0 || this.only.some((test) => test(row))) && !this.except.some((test) => test(row))
  }

  classOf(row: Row): number {
    const ruled = this.classes.find(({ test }) => test(row))
    if (ruled) return ruled.index
    const { classBy } = this.settings
    if (this.readsColumn || classBy === 'endpoint' || classBy === 'node') return pendingClass
    const byMethod = classBy === 'method' && knownMethods.has(row.method) && row.method
    const byStatus =
      classBy === 'status' && row.status >= 100 && row.status < 600 && `${Math.floor(row.status / 100)}xx`
    const name = byMethod || byStatus || restClass
    const index = this.classNames.indexOf(name)
    return index >= 0 ? index : this.classNames.push(name) - 1
  }
}
