import { shallowRef } from 'vue'
import type { PathRequest } from '@shared/bridge'
import { desktop } from './connection'
import { clearErrors } from './notices'

/** The request that the browser host's own file picker is showing. */
export const openPicker = shallowRef<(PathRequest & { done(paths: string[]): void }) | null>(null)

/** Where that picker was last; null is the working folder. */
export const lastFolder = shallowRef<string | null>(null)

/** Asks for files on the machine where the workbench runs; empty when the user cancels. */
export function choosePaths(request: PathRequest): Promise<string[]> {
  clearErrors()
  if (desktop) return desktop.choosePaths({ ...request, extensions: request.extensions && [...request.extensions] })
  openPicker.value?.done([])
  return new Promise((resolve) => {
    openPicker.value = {
      ...request,
      done(paths) {
        openPicker.value = null
        resolve(paths)
      },
    }
  })
}
