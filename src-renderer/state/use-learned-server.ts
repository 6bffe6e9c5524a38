import { shallowRef, watch, type ShallowRef } from 'vue'
import type { StudiedServer } from '@shared/learned-server'
import type { WorkloadSelection } from '@shared/workload'
import { usePageFields } from './page-fields'
import { useStudy } from './use-study'

/**
 * The server that a selection gives: undefined while it is being learned, and null if it cannot be. It waits for the
 * page's own preview, whose learned server the workbench then reuses.
 */
export function useLearnedServer(
  selection: () => WorkloadSelection | null,
): ShallowRef<StudiedServer | null | undefined> {
  const server = shallowRef<StudiedServer | null>()
  const { outdated, typing } = usePageFields()
  const { run, cancel, job, blocked } = useStudy<'workload'>()
  const text = (): string => JSON.stringify(selection())
  let asked = ''

  async function learn(): Promise<void> {
    const [workload, mine] = [selection(), text()]
    if (!workload || mine === asked || outdated.size > 0 || typing.value || blocked.value) return
    asked = mine
    const item = await run({ kind: 'workload', settings: { workload }, save: false })
    if (asked === mine) server.value = item?.result.server ?? null
  }

  watch(text, () => {
    server.value = undefined
    asked = ''
    if (job.value) cancel()
  })
  watch([text, () => outdated.size, typing, blocked], learn, { immediate: true, flush: 'post' })
  return server
}
