export interface MenuEntry {
  label: string
  summary?: string
  /** Its shortcut, as it is shown. */
  keys?: string
  disabled?: boolean
  /** Draws a rule above it. */
  apart?: boolean
  run(): unknown
}

/** Lets the arrow keys, Home and End move among the buttons of a list, except those marked `data-aside`. */
export function moveFocus(event: KeyboardEvent): void {
  const list = event.currentTarget as HTMLElement
  const buttons = [...list.querySelectorAll<HTMLElement>('button:not(:disabled, [data-aside]), summary')]
  const at = buttons.indexOf(document.activeElement as HTMLElement)
  const next = { ArrowDown: (at + 1) % buttons.length, ArrowUp: Math.max(at, 0) - 1, Home: 0, End: -1 }[event.key]
  if (next === undefined) return
  event.preventDefault()
  buttons.at(next)?.focus()
}
