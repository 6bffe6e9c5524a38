import { basename, resolve } from 'node:path'
import { Refusal } from '@shared/refusal'
import { defaultReportItems, withInputs } from '@shared/studies/report/items'
import { replaceFile } from '../../export/output-file'
import type { Study } from '../study'

export const reportStudy: Study<'report'> = {
  title: 'Write the report',
  transient: true,
  async run(context, { path, itemIds, force, keepShort, ...form }) {
    const headers = context.headers()
    const ids = [...new Set(itemIds ?? defaultReportItems(headers))]
    if (ids.length === 0) throw new Refusal('The project holds nothing to report on; analyse a log first.')
    const items = await Promise.all(ids.map((id) => context.anyItem(id)))
    const inputIds = [...withInputs(headers, ids)].filter((id) => !ids.includes(id))
    const inputs = await Promise.all(inputIds.map((id) => context.anyItem(id)))
    const names = Object.fromEntries(items.map((item) => [item.id, context.keptNames(item)]))
    const result = await replaceFile(
      resolve(path),
      (file) =>
        context.task(
          'writeReport',
          { ...form, file: { ...file, force }, items, inputs, names, isLimited: keepShort ?? !itemIds },
          context.report,
        ),
      context.signal,
    )
    return { name: basename(path), result }
  },
}
