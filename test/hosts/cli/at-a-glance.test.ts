/** The terminal's order, and the opening of each command's help. */
import { Command } from 'commander'
import { describe, expect, it } from 'vitest'
import { addCommands } from '@main/hosts/cli/commands'
import { addQuickHelp } from '@main/hosts/cli/help'
import { presentationText } from '@main/hosts/cli/output'
import { quickHelp } from '@main/hosts/cli/quick-help'
import type { Presentation } from '@shared/presentation'

describe('an answer in the terminal', () => {
  const table = (title) => ({ title, columns: [{ label: 'Column' }], rows: [['cell']] })
  const answer: Presentation = {
    findings: ['Headline.', 'Reason.'],
    figures: [{ label: 'p99', value: { value: 0.25, unit: 'seconds' }, basis: 'measured' }],
    warnings: ['Careful.'],
    charts: [],
    tables: [table('Main'), table('Extra')],
    notes: ['Method.'],
  }

  it('opens with the headline and its figures, keeps every warning, and counts what it leaves out', () => {
    const text = presentationText(answer, false)
    expect(text).toMatch(/^Headline\.\s+p99 +250 ms +measured\s+Warning: Careful\.\s+Main[^]*Reason\./)
    expect(text).not.toMatch(/Extra|Method\./)
    expect(text).toMatch(/Add --details for 1 more table and the assumptions and method\.$/)
  })

  it('has all of it with details', () => {
    expect(presentationText(answer, true)).toMatch(/Main[^]*Reason\.[^]*Extra[^]*- Method\.$/)
  })
})

describe('--help', () => {
  const program = new Command('caudal')
  addCommands(program)
  addQuickHelp(program)
  const below = (command: Command, path: string[] = []): [string, Command][] =>
    command.commands.flatMap((each) => [
      [[...path, each.name()].join(' '), each],
      ...below(each, [...path, each.name()]),
    ])

  it.each(below(program))('of %s opens with an example and its common flags, all of which exist', (name, command) => {
    const { examples, flags = [] } = quickHelp[name]!
    const help = command.helpInformation()
    const blocks = help.split('\n\n')
    expect(blocks[2]).toContain(`\n  caudal ${examples[0]}`)
    const named = examples.flatMap((line) => line.match(/(?<= )--[a-z-]+/g) ?? [])
    expect(command.options.map(({ long }) => long)).toEqual(expect.arrayContaining([...flags, ...named]))
    expect(help.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm)!.slice(0, flags.length)).toEqual(flags)
  })
})
