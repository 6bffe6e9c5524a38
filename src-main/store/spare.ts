/**
 * A second copy of the open project, in a temporary database: a private file without a name, which is gone when the
 * process ends, however it ends. It takes every change that the project's file takes, and outlives that file.
 */
import type { Database } from 'better-sqlite3'
import { attempt } from '../files/attempt'
import { copyColumns, copyItems } from './copy-tables'
import { openDatabase } from './open-database'

export interface Spare {
  database: Database
  /** Without them it is small, and the columns are read from the project's file for as long as that can be read. */
  withColumns: boolean
}

function copyOf(file: Database, withColumns: boolean): Spare {
  const database = openDatabase(null)
  try {
    database.transaction(() => {
      copyItems(file, database)
      if (withColumns) copyColumns(file, database)
    })()
    return { database, withColumns }
  } catch (error) {
    database.close()
    throw error
  }
}

/** Leaves the columns out if the temporary folder has no space for them. Undefined if no copy can be made at all. */
export const spareOf = (file: Database, withColumns: boolean): Spare | undefined =>
  attempt(() => copyOf(file, withColumns)) ?? (withColumns ? spareOf(file, false) : undefined)
