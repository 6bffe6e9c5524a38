/** What can happen to the file of an open project, and the words for it. */

const events = {
  replaced: 'was replaced by another program',
  changed: 'was changed by another program',
  moved: 'was moved or deleted',
  gone: 'is in a folder or on a drive that is no longer there',
  full: 'is on a disk that is full',
  failing: 'is on a disk that is full or failing',
  readOnly: 'can no longer be written to',
}

export type FileTrouble = keyof typeof events

/** A file that the open project had, and no longer saves to. */
export interface LostFile {
  path: string
  trouble: FileTrouble
  /** Whether the work went into an untitled project. If not, it lasts only until the project is closed. */
  kept: boolean
  /** Set if the columns of some trace were in that file alone, and could no longer be read. */
  tracesLost?: true
}

export const isFileTrouble = (name: string): name is FileTrouble => Object.hasOwn(events, name)

/** Whether the path now holds somebody else's version. */
export const holdsAnotherVersion = ({ trouble }: LostFile): boolean => trouble === 'replaced' || trouble === 'changed'

/** A clause, with no full stop. */
export const whatHappened = ({ path, trouble }: LostFile): string => `The project file "${path}" ${events[trouble]}`
