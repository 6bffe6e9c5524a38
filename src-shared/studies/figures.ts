/** The key figures that several studies share, and the rule for their basis. */
import type { KnownServer, LearnedServer } from '../learned-server'
import type { Basis, KeyFigure } from '../presentation'
import { formatSeconds } from '../units'
import { sentences } from '../wording'
import type { TimeScale } from './time-scale'

/**
 * The basis of a figure that was computed on a server. It is learned only if the log itself showed the limit; a limit
 * that is supposed, or that the user gave, makes it assumed.
 */
export const basisOn = ({ server, known }: { server?: LearnedServer; known?: KnownServer }): Basis =>
  server && !server.bound && !known?.kind && !known?.size ? 'learned' : 'assumed'

/** `value` is already in the unit of `scale`. */
export const timeFigure = (
  label: string,
  value: number | null,
  scale: TimeScale,
  basis: Basis,
  detail?: string | false,
): KeyFigure => ({ label: scale.label(label), value: { value, unit: scale.unit }, basis, detail: detail || undefined })

/** The detail under a predicted latency: what the log measured of the same statistic. */
export const measuredDetail = (server: LearnedServer | undefined, statistic: 'meanResponse' | 'p99'): string | false =>
  server !== undefined && `${formatSeconds(server.measured[statistic])} in the log`

/** Joins the sentences of a headline, some of which may not apply. */
export const headline = (...parts: Parameters<typeof sentences>): string => sentences(...parts).join(' ')
