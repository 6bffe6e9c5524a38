import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { Project } from '@main/store/project'

export const digestOf = (bytes) => createHash('sha256').update(bytes).digest('hex')
export const fileDigest = (path) => digestOf(readFileSync(path))

/** Reads all of a project through its checksums. A trace comes with a digest of each column. */
export function wholeProject(path) {
  const project = new Project(path)
  try {
    return project.headers().map(({ id, kind }) => {
      const columns = Object.entries(kind === 'trace' ? project.columns(id) : {})
      const digests = columns.map(([name, column]) => [name, `${column.length} ${digestOf(column)}`])
      return { ...project.item(id), columns: Object.fromEntries(digests) }
    })
  } finally {
    project.close()
  }
}

export const importOf = (path) => ({ kind: 'trace', settings: { files: [path] } })
export const fitOf = (traceId, spec, options = {}) => ({
  kind: 'model',
  settings: { workload: { traceId }, spec, options },
})
