/** What a page's fields tell its studies and buttons: whether any of them is wrong, and whether the user is typing. */
import {
  computed,
  inject,
  onScopeDispose,
  provide,
  ref,
  shallowReactive,
  watchEffect,
  type ComputedRef,
  type InjectionKey,
  type Ref,
} from 'vue'
import { listed } from '@shared/wording'

export interface PageFields {
  /** The labels of the fields on screen that cannot be used. */
  wrong: Map<symbol, string>
  /** A sentence that names those fields; null when there are none. */
  blocked: ComputedRef<string | null>
  /** True from a keystroke until a short pause. */
  typing: Readonly<Ref<boolean>>
  noteKeystroke(): void
  /** The previews whose answer is for earlier values of the fields. */
  outdated: Set<symbol>
}

/** Milliseconds without a keystroke after which a preview starts, so that "1" and "10" are not solved on the way to "100". */
const typingPause = 300
const key: InjectionKey<PageFields> = Symbol('page fields')

function createPageFields(): PageFields {
  const wrong = shallowReactive(new Map<symbol, string>())
  const typing = ref(false)
  let timer: ReturnType<typeof setTimeout> | undefined
  const blocked = computed(() =>
    wrong.size > 0 ? `Correct ${listed([...new Set(wrong.values())].map((label) => `"${label}"`))} to go on.` : null,
  )
  function noteKeystroke(): void {
    typing.value = true
    clearTimeout(timer)
    timer = setTimeout(() => (typing.value = false), typingPause)
  }
  return { wrong, blocked, typing, noteKeystroke, outdated: shallowReactive(new Set<symbol>()) }
}

/** Called once, by the component that holds every page. */
export const providePageFields = (): void => provide(key, createPageFields())

export const usePageFields = (): PageFields => inject(key, createPageFields, true)

/** Blocks the page's answer and buttons while `isWrong` holds and the calling component is on the page. */
export function useBlocking(label: () => string, isWrong: () => boolean): void {
  const { wrong } = usePageFields()
  const id = Symbol()
  watchEffect(() => void (isWrong() ? wrong.set(id, label()) : wrong.delete(id)))
  onScopeDispose(() => wrong.delete(id))
}
