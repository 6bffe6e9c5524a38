/** The index of the first of the sorted values in [from, to) that is at least `value`, or with `after` above it. */
export function searchSorted(values: Float64Array, value: number, after = false, from = 0, to = values.length): number {
  while (from < to) {
    const middle = (from + to) >>> 1
    if (after ? values[middle] <= value : values[middle] < value) from = middle + 1
    else to = middle
  }
  return from
}

/** The length of the runs that are insertion-sorted before merging. */
const runLength = 32

/**
 * Sorts `keys` in place and moves `order` with them; equal keys keep their order. A merge sort that merges only the
 * overlap of two runs, so a log that is nearly in order takes linear time. Returns whether anything was out of order.
 */
export function sortWithOrder(keys: Float64Array, order: Uint32Array): boolean {
  const count = keys.length
  let moved = false
  for (let i = 1; i < count; i++) {
    const key = keys[i]
    if (key >= keys[i - 1]) continue
    moved = true
    const row = order[i]
    let j = i
    for (; j % runLength !== 0 && keys[j - 1] > key; j--) {
      keys[j] = keys[j - 1]
      order[j] = order[j - 1]
    }
    keys[j] = key
    order[j] = row
  }
  let heldKeys = new Float64Array(0)
  let heldOrder = new Uint32Array(0)
  for (let width = runLength; width < count; width *= 2) {
    for (let middle = width; middle < count; middle += 2 * width) {
      if (keys[middle - 1] <= keys[middle]) continue
      const from = searchSorted(keys, keys[middle], true, middle - width, middle)
      const held = middle - from
      const to = Math.min(count, middle + width)
      if (held > heldKeys.length) [heldKeys, heldOrder] = [new Float64Array(width), new Uint32Array(width)]
      for (let i = 0; i < held; i++) {
        heldKeys[i] = keys[from + i]
        heldOrder[i] = order[from + i]
      }
      for (let i = 0, j = middle, at = from; i < held; at++) {
        const right = j < to && keys[j] < heldKeys[i]
        keys[at] = right ? keys[j] : heldKeys[i]
        order[at] = right ? order[j++] : heldOrder[i++]
      }
    }
  }
  return moved
}
