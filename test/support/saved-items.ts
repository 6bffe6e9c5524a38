/** Reads a project file by the tables of docs/project-format.md, with none of Caudal's code. */
import { createHash } from 'node:crypto'
import Database from 'better-sqlite3'

const bytesOfType = { f64: 8, f32: 4, u16: 2, u8: 1 }

/** The length and SHA-256 digest of each column of an item. */
function columnsOf(database, id) {
  const chunks = database.prepare('SELECT * FROM chunks WHERE item_id = ? ORDER BY column_name, position').all(id)
  const columns = [...Map.groupBy(chunks, (chunk) => chunk.column_name)].map(([name, parts]) => {
    const bytes = Buffer.concat(parts.map(({ data }) => data))
    return [name, `${bytes.length / bytesOfType[parts[0].type]} ${createHash('sha256').update(bytes).digest('hex')}`]
  })
  return Object.fromEntries(columns)
}

export function savedItems(path) {
  const database = new Database(path, { readonly: true })
  try {
    const inputs = database.prepare('SELECT input_id FROM inputs WHERE item_id = ? ORDER BY input_id').pluck()
    const rows = database.prepare('SELECT * FROM items ORDER BY id').all()
    return rows.map(({ id, kind, name, created_at: createdAt, version, settings, result }) => ({
      id,
      kind,
      name,
      createdAt,
      version,
      inputs: inputs.all(id),
      settings: JSON.parse(settings),
      result: JSON.parse(result),
      columns: columnsOf(database, id),
    }))
  } finally {
    database.close()
  }
}

/** One line for each item of `savedItems`: its number, kind, name, inputs and columns. */
export const contentsOf = (items) =>
  items.map(({ id, kind, name, inputs, columns }) => `${JSON.stringify([id, kind, name, inputs, columns])}\n`).join('')
