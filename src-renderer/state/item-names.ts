/** The names of the open project's items, for lists in which several may have the same. */
import { computed } from 'vue'
import { distinctNames, qualifiersOf } from '@shared/item-names'
import type { ItemHeader } from '@shared/studies'
import { project } from './project'

const names = computed(() => distinctNames(project.value.items))

export const distinctName = (item: ItemHeader): string => names.value(item)
export const qualifiers = computed(() => qualifiersOf(project.value.items))
export const briefQualifiers = computed(() => qualifiersOf(project.value.items, { brief: true }))
