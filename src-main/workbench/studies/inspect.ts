import { settingsToKeep } from '@shared/import-settings'
import { namesAsRead } from '../log-names'
import { serverWorkload } from '../server-workload'
import type { Study } from '../study'
import { traceDraft } from '../study-context'

export const traceStudy: Study<'trace'> = {
  title: 'Inspect a log',
  async run(context, settings) {
    if (context.keeps) return traceDraft(await context.importTrace(settings, context.report), settings)
    const { name, summary, names } = await context.task('inspectTrace', settings, context.report)
    context.logNames = namesAsRead(names, settings)
    return { name, result: summary, settings: settingsToKeep(settings) }
  },
}

export const importPreviewStudy: Study<'import-preview'> = {
  title: 'Preview a log',
  transient: true,
  run: async (context, settings) => ({ name: 'Preview', result: await context.task('previewImport', settings) }),
}

export const profileStudy: Study<'profile'> = {
  title: 'Characterise a window',
  transient: true,
  async run(context, { workload: selection }) {
    const { ref: trace } = await context.trace(selection.traceId)
    return { name: `Window of ${trace.name}`, result: await context.task('profileWindow', { trace, selection }) }
  },
}

export const overviewStudy: Study<'overview'> = {
  title: 'Measure a window',
  transient: true,
  async run(context, { workload: { traceId, window, node }, filter: given }) {
    const { ref: trace } = await context.trace(traceId)
    const filter = { ...given, node: given.node ?? node }
    const overview = await context.memoizedTask('overviewOf', { trace, window, filter })
    return { name: `Overview of ${trace.name}`, result: { ...overview, filter } }
  },
}

/** What a selection comes to: its requests, and its learned server or service times. */
export const workloadStudy: Study<'workload'> = {
  title: 'Describe a selection',
  transient: true,
  run: async (context, { workload }) => ({ name: 'Selection', result: (await serverWorkload(context, workload)).info }),
}
