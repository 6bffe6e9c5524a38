import { Refusal } from '@shared/refusal'

const causes = {
  damaged: 'it is damaged; restore it from a copy, or import the logs into a new project',
  foreign: 'it is not a Caudal project, or its start is damaged; choose a .caudal file',
  empty: 'the file is empty; choose another, or make a new project',
  folder: 'it is a folder; name a .caudal file',
  missing: 'there is no such file; check the path',
  newer: 'it was saved by a newer Caudal; upgrade to open it',
  busy: 'it is already open in another Caudal window or command; close it there first',
  readOnly: 'it is read-only; save a copy under another name, or make it writable',
  full: 'the disk is full; free some space and try again',
  failing: 'the disk failed to read or write it; check that the disk is attached and not full',
  unreachable: 'it cannot be opened or made there; check that the folder exists and that you may use it',
  moved: 'it was moved or deleted while open; save the project under a new name',
}

export type ProjectFault = keyof typeof causes

export const projectRefusal = (path: string, cause: ProjectFault): Refusal =>
  new Refusal(`The project "${path}" cannot be used because ${causes[cause]}.`)

/** Goes by the sentence, which is all of a refusal that passes between threads. */
export const isBusyRefusal = (error: unknown): boolean =>
  error instanceof Refusal && error.message.endsWith(`${causes.busy}.`)
