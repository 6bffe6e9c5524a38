/** The one prompt that the window may be showing. */
import { shallowRef } from 'vue'
import { clearErrors } from '../state/notices'

export interface Prompt {
  title: string
  text?: string
  list?: string[]
  /** Asks for a name, starting from this one. */
  name?: string
  /** The buttons beside "Cancel"; the last is the main one. */
  actions: string[]
  danger?: boolean
}

export interface Answer {
  action: string
  name: string
}

export const openPrompt = shallowRef<(Prompt & { answer(answer: Answer | null): void }) | null>(null)

/** Gives null when the user cancels. */
export function ask(asked: Prompt): Promise<Answer | null> {
  clearErrors()
  openPrompt.value?.answer(null)
  return new Promise((resolve) => {
    openPrompt.value = {
      ...asked,
      answer(answer) {
        openPrompt.value = null
        resolve(answer)
      },
    }
  })
}

export const confirm = async ({ action, ...rest }: { title: string; text: string; action: string }): Promise<boolean> =>
  (await ask({ ...rest, actions: [action], danger: true })) !== null
