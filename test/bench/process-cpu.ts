/** CPU time of whole process trees, from Linux's /proc. It is steadier than wall time on a busy machine. */
import { readdirSync, readFileSync } from 'node:fs'
import { attempt } from '@main/files/attempt'

const ticksPerSecond = 100

const processes = () =>
  (attempt(() => readdirSync('/proc')) ?? [])
    .filter((name) => /^\d+$/.test(name))
    .flatMap((name) => {
      const fields = attempt(() =>
        readFileSync(`/proc/${name}/stat`, 'utf8').split(') ').at(-1)!.split(' ').map(Number),
      )
      return fields ? [{ pid: Number(name), parent: fields[1], ticks: fields[11] + fields[12] }] : []
    })

/** The CPU seconds that a process and its descendants use during `work`, sampled twice a second. 0 without /proc. */
export async function cpuDuring(pid, work) {
  const ticks = new Map<number, number>()
  function sample(root, all) {
    for (const each of all) {
      if (each.pid === root) ticks.set(root, each.ticks)
      else if (each.parent === root) sample(each.pid, all)
    }
  }
  function total() {
    sample(pid, processes())
    return [...ticks.values()].reduce((sum, each) => sum + each, 0) / ticksPerSecond
  }
  const before = total()
  const timer = setInterval(total, 500)
  try {
    await work()
  } finally {
    clearInterval(timer)
  }
  return total() - before
}
