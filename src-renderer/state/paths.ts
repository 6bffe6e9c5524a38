import { shallowRef } from 'vue'
import type { PathRequest } from '@shared/bridge'
import { Refusal } from '@shared/refusal'
import type { Reply } from '@shared/rpc'
import { desktop } from './connection'
import { clearErrors } from './notices'

/** The request that the browser host's own file picker is showing. */
export const openPicker = shallowRef<(PathRequest & { done(paths: string[]): void }) | null>(null)

/** Where that picker was last; null is the working folder. */
export const lastFolder = shallowRef<string | null>(null)

/** The value that the desktop shell replies with. Its error is thrown as a refusal. */
export async function fromDesktop<Value>(asked: Promise<Reply<Value>>): Promise<Value> {
  const reply = await asked
  if ('error' in reply) throw new Refusal(reply.error)
  return reply.value
}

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
