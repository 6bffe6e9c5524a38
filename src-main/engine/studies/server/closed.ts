/** Puts a recognised load test together with the server that it ran against. */
import type { LearnedServer } from '@shared/learned-server'
import type { ClosedLoad } from '@shared/load-test'
import type { ClosedTest } from '../../load-test/recognize'

/**
 * The knee is where the two asymptotic bounds of a closed network meet: the users are the highest throughput times
 * the time from one request of a user to the next when nothing waits.
 */
export function closedLoadOf(test: ClosedTest, learned: LearnedServer): ClosedLoad {
  const { users, ramping, source, levels, warnings, thinkTime } = test
  const { maxRate, maxRateRange, meanWork, meanOutside } = learned
  const cycle = thinkTime.mean.value + meanWork + meanOutside
  return {
    users,
    thinkTime: thinkTime.mean.value,
    thinkTimeError: thinkTime.mean.standardError,
    thinkScv: thinkTime.scv?.value ?? null,
    kneeUsers: maxRate && maxRate * cycle,
    kneeUsersRange: maxRateRange && [maxRateRange[0] * cycle, maxRateRange[1] * cycle],
    ramping,
    source,
    levels,
    warnings,
  }
}
