/** What the store's thread can be asked to do. Arguments and results are cloned between the threads. */
import type { TraceSelection } from '@shared/selection'
import type { Item } from '@shared/studies'
import type { ChunkAddress } from './chunks'
import { OpenProject } from './open-project'
import { TraceData, type TraceDescription } from './trace-data'
import { UntitledProjects } from './untitled'

/* eslint-disable @typescript-eslint/explicit-function-return-type -- The callers' types are inferred from this table. */
export function storeOperations(untitledFolder: string | undefined) {
  const untitled = untitledFolder === undefined ? undefined : new UntitledProjects(untitledFolder)
  const open = new OpenProject(untitled)
  const traces = new TraceData(open)
  return {
    state: () => open.state(),
    check: () => open.check(),
    open: (path: string, create: boolean, hold: boolean) => open.open(path, create, hold),
    create: (path: string) => open.create(path),
    leave: (discard: boolean) => open.leave(discard),
    settled: () => open.settled(),
    saveAs: (path: string) => open.saveAs(path),
    writeAnother: (path: string, items: Item[]) => open.writeAnother(path, items),
    listUntitled: () => untitled?.list(open.current.path) ?? [],
    removeUntitled: (path: string) => untitled?.remove(path),

    item: (opening: number, id: number) => open.at(opening).item(id),
    select: (opening: number, selection: TraceSelection) => open.at(opening).select(selection),
    rename: (opening: number, id: number, name: string) => open.at(opening).rename(id, name),
    duplicate: (opening: number, id: number) => open.at(opening).duplicate(id),
    keepNames: (opening: number, id: number, names: string[] | null) => open.at(opening).keepNames(id, names),
    /** A trace's item comes with the key of its columns, which then move from memory into the project. */
    add(opening: number, item: Item, traceKey?: string, names?: string[]) {
      const id = open.at(opening).add(item, traceKey === undefined ? undefined : traces.chunks(traceKey), names)
      if (traceKey !== undefined) traces.locate(traceKey, opening, id)
      return id
    },
    delete: (opening: number, ids: number[]) => open.at(opening).delete(ids),

    locateTrace: (key: string, opening: number, itemId: number) => traces.locate(key, opening, itemId),
    forgetTrace: (key: string) => traces.forget(key),
    describeTrace: (key: string) => traces.describe(key),
    readChunk: (key: string, address: ChunkAddress) => new Uint8Array(traces.chunks(key).read(address)),
    allocateTrace: (key: string, description: TraceDescription) => traces.allocate(key, description),
    writeChunk: (key: string, address: ChunkAddress, data: Uint8Array) => traces.write(key, address, data),
  }
}

type Operations = ReturnType<typeof storeOperations>

export type Operation = keyof Operations
export type ArgumentsOf<Name extends Operation> = Parameters<Operations[Name]>
export type OutcomeOf<Name extends Operation> = Awaited<ReturnType<Operations[Name]>>
