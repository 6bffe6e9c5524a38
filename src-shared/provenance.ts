/** How the items of a project follow from one another. An item's inputs always have lower numbers than itself. */
import { settingLabel, settingValue, type SettingPath } from './setting-labels'
import type { ItemHeader } from './studies'

/** Everything made from an item, directly or through others. */
export function dependantsOf(items: readonly ItemHeader[], id: number): ItemHeader[] {
  const reached = new Set([id])
  return items.filter((item) => item.inputs.some((input) => reached.has(input)) && reached.add(item.id))
}

/** The trace that an item is, or was made from. */
export function traceIn(items: readonly ItemHeader[], item?: ItemHeader): ItemHeader | undefined {
  if (!item || item.kind === 'trace') return item
  const headerOf = (id: number): ItemHeader | undefined => items.find((each) => each.id === id)
  return item.inputs.map((id) => traceIn(items, headerOf(id))).find(Boolean)
}

export interface Branch {
  item: ItemHeader
  /** The models that an analysis compared. */
  parts: ItemHeader[]
}

export interface Family {
  /** Null for the items that come from no trace of the project. */
  trace: ItemHeader | null
  branches: Branch[]
}

/** Puts each item under the trace that it comes from, and each compared model under its first analysis. */
export function familiesOf(items: readonly ItemHeader[]): Family[] {
  const orphans: Family = { trace: null, branches: [] }
  const families: Family[] = []
  const familyOf = new Map<number, Family>()
  for (const item of items) {
    if (item.kind === 'trace') {
      families.push({ trace: item, branches: [] })
      familyOf.set(item.id, families[families.length - 1])
      continue
    }
    const family = item.inputs.map((input) => familyOf.get(input)).find((found) => found?.trace) ?? orphans
    const isPart = ({ item: { id, kind } }: Branch): boolean =>
      item.kind === 'comparison' && kind === 'model' && item.inputs.includes(id)
    const parts = family.branches.filter(isPart).map((branch) => branch.item)
    family.branches = [...family.branches.filter((branch) => !isPart(branch)), { item, parts }]
    familyOf.set(item.id, family)
  }
  return orphans.branches.length > 0 ? [...families, orphans] : families
}

/** Settings as rows of a label and a value. Long lists, such as matrices, are given by their size. */
export function settingRows(settings: unknown, path: SettingPath = []): [label: string, value: string][] {
  if (settings === undefined) return []
  const label = settingLabel(path)
  if (settings === null || typeof settings !== 'object') return [[label, settingValue(path, settings)]]
  if (!Array.isArray(settings))
    return Object.entries(settings).flatMap(([key, value]) => settingRows(value, [...path, key]))
  if (Array.isArray(settings[0])) return [[label, `${settings.length} × ${settings[0].length} table`]]
  if (settings.length > 12) return [[label, `${settings.length} values`]]
  if (settings.some((value) => typeof value === 'object'))
    return settings.flatMap((value, index) => settingRows(value, [...path, index]))
  return settings.length > 0 ? [[label, settings.map((value) => settingValue(path, value)).join(', ')]] : []
}
