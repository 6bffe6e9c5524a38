/** Short messages in the corner of the window. An error stays until it is dismissed, or the user does something else. */
import { shallowReactive, watch } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import { sentenceFor } from '@shared/refusal'
import { place } from './navigation'
import { project } from './project'

export interface Notice {
  type: 'success' | 'info' | 'error'
  text: string
  /** The path of a file that has just been written, which the notice offers to open. */
  file?: string
}

export const notices = shallowReactive(new Set<Notice>())

export function notify(text: string, type: Notice['type'] = 'success', file?: string): void {
  const notice = { text, type, file }
  notices.clear()
  notices.add(notice)
  if (type !== 'error') setTimeout(() => notices.delete(notice), 7000)
}

export const notifyFailure = (error: unknown): void => notify(withoutFlags(sentenceFor(error)), 'error')

/** To be called when the user begins something new, which may be a second try at what failed. */
export function clearErrors(): void {
  for (const notice of notices) if (notice.type === 'error') notices.delete(notice)
}

// Both act at once, so that a notice about the new page or project is not lost.
watch(place, clearErrors, { flush: 'sync' })
watch(
  () => project.value.opening,
  () => notices.clear(),
  { flush: 'sync' },
)
