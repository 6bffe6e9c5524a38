/** Which item of a project an export takes. */
import type { ItemHeader } from '..'

/** An analysis stands for the model that it recommends. */
export const holdsModel = ({ kind }: ItemHeader): boolean => kind === 'model' || kind === 'comparison'

/** What to export when the user names nothing: the latest analysis, or else the latest model, or the latest item. */
export const defaultExportItem = (headers: ItemHeader[]): ItemHeader | undefined =>
  headers.findLast(({ kind }) => kind === 'comparison') ?? headers.findLast(holdsModel) ?? headers.at(-1)
