/** The bytes of typed arrays in a message, at any depth. */
const arrayBytes = (value) =>
  ArrayBuffer.isView(value)
    ? value.byteLength
    : value !== null && typeof value === 'object'
      ? Object.values(value).reduce((bytes: number, part) => bytes + arrayBytes(part), 0)
      : 0

/** Wraps a way of starting engines, and counts the bytes of typed arrays that pass to and from them. */
export function countingEngines(spawn) {
  const traffic = { bytes: 0, largestMessage: 0 }
  function count(message) {
    const bytes = arrayBytes(message)
    traffic.bytes += bytes
    traffic.largestMessage = Math.max(traffic.largestMessage, bytes)
    return message
  }
  return {
    traffic,
    spawn(listener) {
      const port = spawn({ ...listener, message: (message) => listener.message(count(message)) })
      return { ...port, send: (message) => port.send(count(message)) }
    },
    /** The bytes that pass while `work` runs. */
    async bytesMovedBy(work) {
      const before = traffic.bytes
      await work()
      return traffic.bytes - before
    },
  }
}
