/** Short messages in the corner of the window. An error stays until it is dismissed. */
import { shallowReactive } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import { sentenceFor } from '@shared/refusal'

export interface Notice {
  type: 'success' | 'info' | 'error'
  text: string
}

export const notices = shallowReactive(new Set<Notice>())

export function notify(text: string, type: Notice['type'] = 'success'): void {
  const notice = { text, type }
  for (const other of notices) if (other.text === text || other.type !== 'error') notices.delete(other)
  notices.add(notice)
  if (type !== 'error') setTimeout(() => notices.delete(notice), 7000)
}

export const notifyFailure = (error: unknown): void => notify(withoutFlags(sentenceFor(error)), 'error')
