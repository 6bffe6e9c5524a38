/** libpcap's capture file. A packet is a request, and its size is its length on the wire. Its bytes are not read. */
import { DamagedFile, type BinaryFormat } from '../format'

/** By magic number: ticks in a second, and the bytes of a packet's header, which Kuznetzov's variant makes longer. */
const variants: Record<number, { ticks: number; header: number } | undefined> = {
  0xa1b2c3d4: { ticks: 1e6, header: 16 },
  0xa1b23c4d: { ticks: 1e9, header: 16 },
  0xa1b2cd34: { ticks: 1e6, header: 24 },
}
const fileHeader = 24
/** Far above any snapshot length; a larger record means that the file has lost its place. */
export const maxRecordBytes = 1 << 24

export const pcap: BinaryFormat = {
  id: 'pcap',
  matches: (head) => head.length >= 4 && (head.readUInt32LE() in variants || head.readUInt32BE() in variants),
  open(reading) {
    const { row } = reading
    let variant = variants[0]
    let little = true
    return (bytes) => {
      const word = (at: number): number => (little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at))
      let at = 0
      if (!variant) {
        if (bytes.length < fileHeader) return 0
        little = bytes.readUInt32LE() in variants
        variant = variants[word(0)]
        at = fileHeader
      }
      if (!variant) throw new DamagedFile()
      while (at + variant.header <= bytes.length) {
        const captured = word(at + 8)
        if (captured > maxRecordBytes || word(at + 4) > variant.ticks) throw new DamagedFile()
        if (at + variant.header + captured > bytes.length) break
        row.seconds = word(at)
        row.fraction = word(at + 4) / variant.ticks
        row.size = word(at + 12)
        reading.line++
        reading.add()
        at += variant.header + captured
      }
      return at
    }
  },
}
