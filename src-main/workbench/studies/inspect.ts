import { traceDraft, type Study } from '../study-context'

export const traceStudy: Study<'trace'> = {
  title: 'Inspect a log',
  run: async (context, settings) =>
    traceDraft(await context.task(context.keeps ? 'importTrace' : 'inspectTrace', settings, context.report), settings),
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
    const trace = await context.trace(selection.traceId, selection.window)
    return { name: `Window of ${trace.name}`, result: await context.task('profileWindow', { trace, selection }) }
  },
}
