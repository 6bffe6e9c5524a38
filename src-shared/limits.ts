/** The sizes past which Caudal refuses at once instead of running out of time or memory. See docs/limits.md. */
export const limits = {
  /** Requests in one trace. */
  requests: 50_000_000,
  /** Bytes of one line of a log. */
  lineBytes: 1_000_000,
  /** Bytes that one file may unpack to. */
  unpackedBytes: 100e9,
  /** Past `afterBytes`, how many times its own size a file may unpack to. Real logs stay under 50. */
  unpackedRatio: { most: 300, afterBytes: 250e6 },
  /** Layers of packing: a .gz in a .tar.gz has three. */
  packedLayers: 5,
  /** Files in one folder or archive, and the levels of folders that they may lie under. */
  members: { count: 10_000, depth: 8 },
  /** Bytes that must be held at once: a zip archive that is not a file on disk, or a workbook's texts. */
  heldBytes: 250e6,
  /** Unreadable lines in a row, and blank lines in one file. */
  unreadLines: 2_000_000,
  /** Fewer interarrival times than this say nothing about a distribution. */
  minIntervalsToFit: 30,
  /** Phases of a model fitted by EM on interarrival times. */
  fittedOrder: 32,
  controlStates: 20,
  /** Control states that are tried when their number is chosen from the data. */
  chosenStates: 10,
  /** Phases of a given model whose likelihood is computed. */
  scoredOrder: 400,
  /** Phases in the distribution of a control state's duration, or of its interarrival times. */
  controlPhases: 4,
  /** Rows of a matrix in a scenario. */
  matrixOrder: 1000,
  /** Arrival phases times service phases in the exact single-server solver. */
  queuePhases: 2000,
  /** Entries of one list under `at` in a scenario. */
  points: 2000,
  /** Bytes of a scenario or model file. */
  jsonBytes: 32 * 2 ** 20,
} as const
