/** Which item of a project an export takes. */
import type { ItemHeader } from '..'

/** What "share models only" writes. */
export const isShared = ({ kind }: ItemHeader): boolean => kind === 'model' || kind === 'server'

/** An analysis stands for the model that it recommends, and a learned server for itself under Poisson traffic. */
export const holdsModel = (header: ItemHeader): boolean => isShared(header) || header.kind === 'comparison'

/** What to export when the user names nothing: the latest analysis, or else the latest model, server or item. */
export const defaultExportItem = (headers: ItemHeader[]): ItemHeader | undefined =>
  headers.findLast(({ kind }) => kind === 'comparison') ??
  headers.findLast(({ kind }) => kind === 'model') ??
  headers.findLast(holdsModel) ??
  headers.at(-1)
