import { homedir } from 'node:os'
import { join } from 'node:path'

/** Where Caudal keeps preferences, untitled work and its record of written files. */
export function homeFolder({ CAUDAL_HOME, APPDATA, XDG_STATE_HOME } = process.env): string {
  if (CAUDAL_HOME) return CAUDAL_HOME
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Caudal')
  if (process.platform === 'win32' && APPDATA) return join(APPDATA, 'Caudal')
  return join(XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'caudal')
}
