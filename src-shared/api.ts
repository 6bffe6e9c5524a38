/** The one API through which the window and the command line reach the workbench. */
import { z } from 'zod'
import type { LostFile } from './lost-file'
import type { Progress } from './progress'
import { traceSelectionSchema, type TraceSelection } from './selection'
import { requestSchema, type Item, type ItemHeader, type StudyRequest } from './studies'

export interface ProjectState {
  /** Changes whenever another project takes this one's place. */
  opening: number
  /** Null until the user has given the project a file. */
  path: string | null
  name: string
  /** A read-only project can be looked at and saved under another name, but takes no new work. */
  readOnly: boolean
  items: ItemHeader[]
  /** The spec of each model by its number, which gives it its colour whatever it is called. */
  specs: Record<number, string>
  /** The models that an analysis recommends. */
  recommended: number[]
  /** The selection that each trace was last studied with. The last one is the current selection. */
  selections: TraceSelection[]
  /** The endpoint names that the user has asked to keep, by the number of their trace. */
  keptNames: Record<number, string[]>
  /** Present from when the project's file was lost until it is given another. `path` is null meanwhile. */
  lostFile?: LostFile
  /** The file of the project before this one, if it was found to be lost only as that project was closed. */
  lostOnLeaving?: LostFile
}

export const untitledProject = (opening: number): ProjectState => ({
  opening,
  path: null,
  name: 'Untitled',
  readOnly: false,
  items: [],
  specs: {},
  recommended: [],
  selections: [],
  keptNames: {},
})

export interface Job extends Progress {
  id: number
  title: string
  state: 'running' | 'done' | 'failed' | 'cancelled'
  /** False for a preview. */
  save: boolean
  /** What it saved, once done; or what it had finished, once cancelled. */
  itemId?: number
  /** The sentence that says why it failed. */
  error?: string
}

export interface FolderListing {
  path: string
  parent: string | null
  entries: { name: string; path: string; folder: boolean; bytes: number }[]
}

export interface PathInfo {
  /** Absolute. */
  path: string
  kind: 'file' | 'folder' | 'missing'
}

export const themeChoiceSchema = z.enum(['system', 'light', 'dark'])
export type ThemeChoice = z.output<typeof themeChoiceSchema>

export interface RecentProject {
  path: string
  name: string
  /** ISO 8601, UTC. */
  changedAt: string
  /** The size of its file. */
  bytes: number
  /** True for work that an earlier launch left without a file of the user's choosing. */
  untitled: boolean
}

export interface Api {
  project(): Promise<ProjectState>
  /** Opens a project file, or makes it when `create` is set and there is none. */
  openProject(path: string, create: boolean): Promise<ProjectState>
  /** Opens an empty project, which takes the place of any project at that path. */
  newProject(path: string): Promise<ProjectState>
  /** Untitled work is kept, and listed among the recent projects. */
  closeProject(): Promise<ProjectState>
  /** Moves on to a copy of the project. Running jobs go on, and save into the copy. */
  saveProjectAs(path: string): Promise<ProjectState>
  /** Writes a project that holds only the models; returns how many. */
  shareModels(path: string): Promise<number>
  recentProjects(): Promise<RecentProject[]>
  /** Takes a project off the recent list. Untitled work is deleted; a user's file is not. */
  forgetProject(path: string): Promise<void>
  /** Deletes the open project's work if it is untitled. */
  discardUntitled(): Promise<ProjectState>
  item(id: number): Promise<Item>
  /**
   * A trace's route templates, in the order of its summary's `endpoints`. Null unless the project keeps them, or the log
   * was read in this run of the program.
   */
  endpointNames(traceId: number): Promise<string[] | null>
  /** Saves a trace's route templates in the project or, with `keep` false, erases them from its file. */
  keepEndpointNames(traceId: number, keep: boolean): Promise<void>
  /** Makes a selection the current one, and its trace's own. Returns the project's `selections`. */
  select(selection: TraceSelection): Promise<TraceSelection[]>
  renameItem(id: number, name: string): Promise<void>
  /** Returns the copy's number. */
  duplicateItem(id: number): Promise<number>
  deleteItems(ids: number[]): Promise<void>
  /** Starts a study and returns its job's number. */
  start(request: StudyRequest): Promise<number>
  finished(jobId: number): Promise<Item>
  cancel(jobId: number): Promise<void>
  jobs(): Promise<Job[]>
  /** Imports and analyses the generated sample log; returns the job's number. */
  startSample(): Promise<number>
  /** For the file picker of the browser host. Null is the working folder. */
  listFolder(path: string | null): Promise<FolderListing>
  /** What lies at a path typed in that picker, while it shows `folder`. */
  findPath(folder: string, typed: string): Promise<PathInfo>
  theme(): Promise<ThemeChoice>
  setTheme(choice: ThemeChoice): Promise<void>
}

export type ApiEvent =
  | { type: 'project'; project: ProjectState }
  | { type: 'job'; job: Job }
  | { type: 'theme'; choice: ThemeChoice }
  /** A result so far, such as a comparison that still lacks its slower models. */
  | { type: 'partial'; jobId: number; item: Item }

const path = z
  .string()
  .min(1)
  .max(4096)
  .refine((text) => !text.includes('\0'), 'A path cannot hold a null character; choose another')

/** Every argument is checked against these in the main process before a method runs. */
export const argumentSchemas: Record<keyof Api, z.ZodType<unknown[]>> = {
  project: z.tuple([]),
  openProject: z.tuple([path, z.boolean()]),
  closeProject: z.tuple([]),
  saveProjectAs: z.tuple([path]),
  newProject: z.tuple([path]),
  shareModels: z.tuple([path]),
  recentProjects: z.tuple([]),
  forgetProject: z.tuple([path]),
  discardUntitled: z.tuple([]),
  item: z.tuple([z.int()]),
  endpointNames: z.tuple([z.int()]),
  keepEndpointNames: z.tuple([z.int(), z.boolean()]),
  select: z.tuple([traceSelectionSchema]),
  renameItem: z.tuple([z.int(), z.string()]),
  duplicateItem: z.tuple([z.int()]),
  deleteItems: z.tuple([z.array(z.int()).max(100_000)]),
  start: z.tuple([requestSchema]),
  finished: z.tuple([z.int()]),
  cancel: z.tuple([z.int()]),
  jobs: z.tuple([]),
  startSample: z.tuple([]),
  listFolder: z.tuple([path.nullable()]),
  findPath: z.tuple([path, path]),
  theme: z.tuple([]),
  setTheme: z.tuple([themeChoiceSchema]),
}
