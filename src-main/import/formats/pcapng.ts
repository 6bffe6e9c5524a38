/** The pcapng capture file. Each section has its own byte order, and each interface its own clock. */
import { DamagedFile, type BinaryFormat } from '../format'
import { maxRecordBytes } from './pcap'

const blocks = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, packet: 6 }
const options = { end: 0, resolution: 9, offset: 14 }
const byteOrderMagic = 0x1a2b3c4d

interface InterfaceClock {
  ticks: bigint
  offset: number
}

function interfaceClock(view: DataView, from: number, to: number, little: boolean): InterfaceClock {
  const clock = { ticks: 1_000_000n, offset: 0 }
  for (let at = from; at + 4 <= to;) {
    const [code, length] = [view.getUint16(at, little), view.getUint16(at + 2, little)]
    if (code === options.end || at + 4 + length > to) break
    if (code === options.resolution && length === 1) {
      const power = view.getUint8(at + 4)
      clock.ticks = power & 0x80 ? 2n ** BigInt(power & 0x7f) : 10n ** BigInt(power)
    }
    if (code === options.offset && length === 8) clock.offset = Number(view.getBigInt64(at + 4, little))
    at += 4 + 4 * Math.ceil(length / 4)
  }
  return clock
}

export const pcapng: BinaryFormat = {
  id: 'pcapng',
  matches: (head) =>
    head.length >= 12 &&
    head.readUInt32LE() === blocks.section &&
    [head.readUInt32LE(8), head.readUInt32BE(8)].includes(byteOrderMagic),
  open(reading) {
    const { row } = reading
    let little = true
    let clocks: InterfaceClock[] = []

    function packet(view: DataView, at: number, clock: InterfaceClock | undefined): void {
      if (!clock) return reading.skip('the packet names an interface that the file does not describe')
      const ticks = (BigInt(view.getUint32(at + 12, little)) << 32n) | BigInt(view.getUint32(at + 16, little))
      row.seconds = Number(ticks / clock.ticks) + clock.offset
      row.fraction = Number(ticks % clock.ticks) / Number(clock.ticks)
      row.size = view.getUint32(at + 24, little)
      if (row.seconds >= 0 && row.seconds < 1e10) reading.add()
      else reading.skip("the packet's time cannot be read")
    }

    return (bytes) => {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
      let at = 0
      while (at + 12 <= bytes.length) {
        const type = view.getUint32(at, little)
        if (type === blocks.section) [little, clocks] = [view.getUint32(at + 8, true) === byteOrderMagic, []]
        const length = view.getUint32(at + 4, little)
        if (length < 12 || length % 4 !== 0 || length > maxRecordBytes) throw new DamagedFile()
        if (at + length > bytes.length) break
        if (view.getUint32(at + length - 4, little) !== length) throw new DamagedFile()
        if (type === blocks.interface) clocks.push(interfaceClock(view, at + 16, at + length - 4, little))
        else if (type === blocks.packet || type === blocks.oldPacket) {
          if (length < 32) throw new DamagedFile()
          reading.line++
          packet(
            view,
            at,
            clocks[type === blocks.packet ? view.getUint32(at + 8, little) : view.getUint16(at + 8, little)],
          )
        } else if (type === blocks.simplePacket) reading.skip('a simple packet block has no time', ++reading.line)
        at += length
      }
      return at
    }
  },
}
