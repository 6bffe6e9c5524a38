/** Gives an array's memory back at once, where the garbage collector would wait. Every view of it becomes empty. */
export function release({ buffer }: ArrayBufferView): void {
  ;(buffer as ArrayBuffer).transfer(0)
}
