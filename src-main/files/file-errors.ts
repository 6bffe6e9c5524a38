import { Refusal } from '@shared/refusal'

const causes: Record<string, string> = {
  ENOENT: 'there is no such file or folder; check the path',
  ENOTDIR: 'part of the path is not a folder; check the path',
  EISDIR: 'it is a folder; name a file',
  EACCES: 'permission is denied; change its permissions or choose another place',
  EPERM: 'permission is denied; change its permissions or choose another place',
  EROFS: 'the disk is read-only; choose another place',
  ENOSPC: 'the disk is full; free some space and try again',
  EDQUOT: 'your disk quota is used up; free some space and try again',
  EFBIG: 'the file would be larger than this disk allows; choose another place',
  ENAMETOOLONG: 'the name is too long; use a shorter one',
}

/** Turns the system's error about a file into a refusal; any other error is returned as it is. */
export function fileRefusal(error: unknown, path: string, action: 'read' | 'write'): unknown {
  const cause = error instanceof Error && 'code' in error ? causes[String(error.code)] : undefined
  return cause ? new Refusal(`Caudal cannot ${action} "${path}" because ${cause}.`) : error
}

/** The cause and the remedy of any failed write, as a clause. */
export const writeFailure = ({ code = 'unknown' }: NodeJS.ErrnoException): string =>
  causes[code] ?? `the system reported error ${code}; send the output somewhere else`
