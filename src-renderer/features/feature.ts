/** Each folder beside this file is a study, and says in its own feature.ts what it adds to the window. */
import type { Component } from 'vue'
import type { Kind } from '@shared/studies'

/** A page that starts new work. Its component takes the props `itemId?: number` and `files?: string[]`. */
export interface Tool {
  id: string
  label: string
  /** One line that says what question it answers. */
  summary: string
  group: 'Traces' | 'Models' | 'Studies' | 'Share'
  /** Answers a question that few users have, and so is listed after the others of its group. */
  specialist?: boolean
  /** The kinds of item whose pages offer it. */
  offeredOn: Kind[]
  component: Component
}

export interface Feature {
  tools: Tool[]
  /** Pages for saved items; each takes the prop `item`. Other kinds show their presentation. */
  views?: Partial<Record<Kind, Component>>
}
