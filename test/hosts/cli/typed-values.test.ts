import { afterAll, expect, it } from 'vitest'
import { caudal } from '../../support/cli'
import { scratchFolder } from '../../support/environment'
import { morningLog } from '../../support/morning-log'
import { testWorkbench } from '../../support/workbench'

const log = morningLog(scratchFolder(afterAll))

it('takes a window by the clock, and says that it is UTC', async () => {
  const { stdout, stderr } = await caudal(['fit', log, '--model', 'Poisson', '--window', '09:15..10:00', '--json'])
  expect(JSON.parse(stdout).workload.window).toEqual({ start: 4500, end: 7200 })
  expect(stderr).toContain('read as 09:15 UTC')
})

it('saves a window given by the clock in seconds, and names the cause when one cannot be used', async () => {
  const workbench = testWorkbench(afterAll, 1)
  const { id: traceId } = await workbench.run({ kind: 'trace', settings: { files: [log] } })
  const fit = (workload) =>
    workbench.run({ kind: 'model', settings: { spec: 'Poisson', workload: { traceId, ...workload } } })
  const { settings } = await fit({ clockWindow: { from: '1 h 30 min', to: '2025-03-04 10:00' } })
  expect(settings.workload.window).toEqual({ start: 5400, end: 7200 })
  expect(settings.workload).not.toHaveProperty('clockWindow')
  await expect(fit({ window: { start: 7200, end: 60 } })).rejects.toThrow(/make its end later than its start/)
  await expect(fit({ window: { start: 20_000, end: 30_000 } })).rejects.toThrow(/after the trace ends/)
})

it.each([
  [['simulate', log, '--load', '70'], /"70" could be 70% or 7000%; write it with a % sign/],
  [['why', log, '--utilization', '70'], /"70" could be 70% or 7000%/],
  [['why', log, '--window', '2h..1h'], /make its end later than its start/],
  [['capacity', log, '--target', 'p0=1s'], /"Target( 1)?: percentile" must be at least 1%/],
])('refuses command %#', async (args, sentence) => {
  const { code, stdout, stderr } = await caudal(args)
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' })
  expect(stderr).toMatch(sentence)
})

it('reads a surge typed in words as the same one in plain numbers, and says how it took a comma', async () => {
  const surge = (rate, service, change) =>
    caudal(['surge', '--rate', rate, '--mean-service', service, '--change', change])
  const [words, plain] = await Promise.all([
    surge('1,000', '0,25 msec', '2x@1 min 30 s+1 minute'),
    surge('1000', '0.00025', 'x2@90+60'),
  ])
  expect(words.code).toBe(0)
  expect(words.stdout).toBe(plain.stdout)
  expect(words.stderr).toContain('read as 1000/s')
})
