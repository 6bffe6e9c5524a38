import { execFileSync, spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { needs, onPath, scratchFolder } from '../support/environment'
import { expectClose } from '../support/expect'
import { awkwardName, bursty, burstyRate, exported, modelItem } from '../support/model-files'

const folder = scratchFolder(afterAll)
const model = await modelItem(folder, { ...bursty, name: awkwardName })
const { D0, D1 } = bursty.arrival

/** The rows of numbers that follow the first mention of a variable at the start of a line. */
function numbersOf(text, name) {
  const body = new RegExp(`^${name} (?:=|<-) [^]*?(?:\\];|dtype|nrow|\\)\\n)`, 'm').exec(text)![0].slice(name.length)
  return body.match(/-?\d[\d.]*(e[+-]?\d+)?/g)!.map(Number)
}

describe.each(['matlab', 'python', 'r'])('the %s export', (format) => {
  it('holds the matrices row by row, and the phase after a request', () => {
    const { text } = exported(format, model)
    expectClose(numbersOf(text, 'D0'), D0.flat(), 1e-15)
    expect(numbersOf(text, 'D1')).toEqual(D1.flat())
    expect(numbersOf(text, 'service_S')).toEqual(bursty.service.S.flat())
    expectClose(numbersOf(text, 'gap_alpha'), [50 / 130, 80 / 130], 1e-14)
    expect(text).toContain('Times are in seconds')
  })

  it('scales to a rate and a mean service time, and keeps slow rates', () => {
    const { text } = exported(format, model, { rate: burstyRate * 1e-12, meanService: 0.02 })
    expectClose(numbersOf(text, 'D0'), [-10.1e-12, 0.1e-12, 0.5e-12, -80.5e-12], 1e-14)
    expectClose(numbersOf(text, 'service_exits'), [0, 250 / 3], 1e-14)
  })

  it("keeps a user's name inside one comment", () => {
    const lines = exported(format, model).text.split(/[\r\n\u2028\u2029]/)
    expect(lines.filter((line) => line.includes('INJECTED'))).toEqual([expect.stringMatching(/^[#%] Model: /)])
  })
})

describe('in the programs themselves', () => {
  const hasNumpy = spawnSync('python3', ['-c', 'import numpy']).status === 0
  const programs = [
    {
      format: 'python',
      installed: hasNumpy,
      command: ['python3'],
      query:
        'print(1 / (gap_alpha * (-D0).I).sum(), (service_alpha * (-service_S).I).sum(), abs((D0 + D1).sum(1)).max())',
    },
    {
      format: 'matlab',
      installed: onPath('octave-cli'),
      command: ['octave-cli', '--norc'],
      query: "printf('%.17g ', 1 / sum(gap_alpha / -D0), sum(service_alpha / -service_S), max(abs(sum(D0 + D1, 2))))",
    },
    {
      format: 'r',
      installed: onPath('Rscript'),
      command: ['Rscript'],
      query:
        'cat(format(c(1 / sum(gap_alpha %*% solve(-D0)), sum(service_alpha %*% solve(-service_S)), max(abs(rowSums(D0 + D1)))), digits = 15))',
    },
  ]
  for (const { format, installed, command, query } of programs) {
    it(`${command[0]} finds the rate and the mean service time`, ({ skip }) => {
      needs(skip, command[0], installed)
      const path = join(folder, `model_${format}.m`)
      writeFileSync(path, `${exported(format, model).text}${query}\n`)
      const output = execFileSync(command[0], [...command.slice(1), path], { encoding: 'utf8', stdio: 'pipe' })
      expectClose(output.trim().split(/\s+/).map(Number), [burstyRate, 0.01, 0], 1e-12, 1e-13)
    })
  }
})

describe('the JMT export', () => {
  const entriesOf = (text, name, count) =>
    [...text.slice(text.indexOf(`name="${name}"`)).matchAll(/name="entry"><value>(.*?)</g)]
      .slice(0, count)
      .map(([, value]) => Number(value))

  it('has a MAP source, a phase-type server and the seed', () => {
    const { text } = exported('jmt', model, { seed: 23 })
    expect(text).toMatch(/RandomSource[^]*random\.MAPDistr[^]*random\.MAPPar[^]*"Server"[^]*random\.PhaseTypePar/)
    expectClose(entriesOf(text, 'D0', 4), D0.flat(), 1e-15)
    expect(entriesOf(text, 'D1', 4)).toEqual(D1.flat())
    expect(entriesOf(text, 'alpha', 2)).toEqual([1, 0])
    expect(entriesOf(text, 'T', 4)).toEqual(bursty.service.S.flat())
    expect(text).toContain('seed="23"')
  })

  it("uses JMT's exponential distribution for Poisson traffic", async () => {
    const poisson = await modelItem(folder, { arrival: { kind: 'exponential', rate: 8 } })
    const { text, warnings } = exported('jmt', poisson)
    expect(text).toMatch(/RandomSource[^]*?name="lambda"><value>8</)
    expect(warnings).toEqual([expect.stringMatching(/service time is not known/)])
  })

  it('warns when one worker would be overloaded', () => {
    expect(exported('jmt', model, { rate: 150 }).warnings).toEqual([expect.stringMatching(/one worker would be 150%/)])
  })
})

describe.each(['jmt', 'jmeter'])('the XML of %s', (format) => {
  const { text } = exported(format, model)

  it("keeps a user's name inside the opening comment", () => {
    const [, comment, rest] = /<!--([^]*?)-->([^]*)/.exec(text)!
    expect(comment).toContain('INJECTED')
    expect(comment).not.toContain('--')
    expect(rest).not.toContain('INJECTED')
  })

  it('is well formed', ({ skip }) => {
    needs(skip, 'xmllint', onPath('xmllint'))
    expect(spawnSync('xmllint', ['--noout', '-'], { input: text, encoding: 'utf8' })).toMatchObject({
      status: 0,
      stderr: '',
    })
  })
})
