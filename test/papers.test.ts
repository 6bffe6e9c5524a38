/**
 * Runs the commands of docs/papers.md as they stand there. The figures in bold in a row of a table must be printed, in
 * that order and on one line, by a command of the same section.
 */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { caudal } from './support/cli'
import { dataFolder, fileIn, root, scratchFolder } from './support/environment'

const page = readFileSync(join(root, 'docs/papers.md'), 'utf8')
const folder = scratchFolder(afterAll)

const sections = page
  .split(/^#+ /m)
  .map((text) => ({
    title: text.split('\n')[0],
    files: [...text.matchAll(/`([\w.]+)`:\n\n```json\n([^`]+)```/g)],
    commands: [...text.matchAll(/^caudal (.+)/gm)].map(([, line]) => line),
    rows: [...text.matchAll(/^\|.*\*\*.*/gm)].map(([row]) =>
      [...row.matchAll(/\*\*(.+?)\*\*/g)].map(([, cell]) => cell),
    ),
  }))
  .filter(({ commands }) => commands.length > 0)

const argumentsOf = (line) =>
  line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '').replace('$CAUDAL_DATA', dataFolder))

const tokensOf = (text) => text.match(/-?\d[\d,]*(?:\.\d+)?|[^\s\d.,]+/g) ?? []

/** A word must be the same, and a number must round to the quoted one. */
function agrees(quoted, printed = '') {
  const [wanted, found] = [quoted, printed].map((token) => parseFloat(token.replaceAll(',', '')))
  if (Number.isNaN(wanted)) return quoted === printed
  return Math.abs(found - wanted) <= 0.5000001 * 10 ** -(quoted.split('.')[1]?.length ?? 0)
}

function holds(line, cells) {
  let rest = tokensOf(line)
  return cells.map(tokensOf).every((cell) => {
    const at = rest.findIndex((_, start) => cell.every((token, k) => agrees(token, rest[start + k])))
    rest = rest.slice(at + cell.length)
    return at >= 0
  })
}

describe("the page of the papers' experiments", () => {
  it('quotes figures under every command, for five papers', () => {
    expect(page.match(/^## /gm)).toHaveLength(5)
    expect(sections.length).toBeGreaterThanOrEqual(5)
    expect(sections.filter(({ rows }) => rows.length === 0)).toEqual([])
    expect(sections.flatMap(({ rows }) => rows)).toHaveLength(page.match(/^\|.*\*\*/gm).length)
  })

  it('would notice a wrong figure, unit or order', () => {
    const quoted = [['1.5 s', '1,200'], ['1.4 s'], ['1.5 ms'], ['1,200', '1.5 s']]
    expect(quoted.map((cells) => holds('Mean  1.46 s  1,200', cells))).toEqual([true, false, false, false])
  })

  for (const { title, files, commands, rows } of sections) {
    const needsData = commands.some((line) => line.includes('$CAUDAL_DATA'))
    it.skipIf(needsData && !dataFolder)(`is right in "${title}"`, async () => {
      for (const [, name, content] of files) fileIn(folder, name, content)
      const lines = []
      for (const command of commands) {
        const { code, stdout, stderr } = await caudal(argumentsOf(command), { cwd: folder })
        expect(code, stderr).toBe(0)
        lines.push(...stdout.split('\n'))
      }
      const wrong = rows.filter((cells) => !lines.some((line) => holds(line, cells)))
      expect(wrong, lines.join('\n')).toEqual([])
    })
  }
})
