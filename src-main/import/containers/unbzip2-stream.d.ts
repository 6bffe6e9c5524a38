/** The block decoder of unbzip2-stream, which has no types of its own. */
declare module 'unbzip2-stream/lib/bzip2.js' {
  /** Takes `count` bits; null moves on to the next whole byte. */
  type Bits = (count: number | null) => number

  const bzip2: {
    /** Reads a stream's header, and returns its block size in units of 100,000 bytes. */
    header(bits: Bits): number
    /** Reads one block, and returns the stream's checksum so far; null at the end of the stream. */
    decompress(bits: Bits, write: (byte: number) => void, work: Int32Array, size: number, crc: number): number | null
  }
  export default bzip2
}
