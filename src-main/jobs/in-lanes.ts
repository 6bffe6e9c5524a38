/** Starts the jobs in order, with at most `width` running at once. After a failure no further job starts. */
export async function inLanes(jobs: (() => Promise<void>)[], width: number): Promise<void> {
  const waiting = [...jobs]
  const lane = async (): Promise<void> => {
    for (let job = waiting.shift(); job; job = waiting.shift()) await job()
  }
  try {
    await Promise.all(Array.from({ length: width }, lane))
  } finally {
    waiting.length = 0
  }
}
