/** The web server of the diffusion paper's section 4.1, as a Scenario. */
import type { MapProcess } from '../../distributions'

const states = 31
/** The paper's state 17, counted from 0. */
export const startingPhase = 16

/** As printed the utilisation is 23 to 35; with every rate of the source multiplied by this it is 0.58 to 0.88. */
export const rescaling = 0.025

/** State j sends 2.391 (j - 1) requests a second. State 1 has no lower neighbour, so its whole leaving rate goes up. */
export function exampleSource(scale: number): MapProcess {
  const rows = (): number[][] => Array.from({ length: states }, () => new Array<number>(states).fill(0))
  const [D0, D1] = [rows(), rows()]
  for (let i = 0; i < states; i++) {
    const [up, down] = [scale * 1.03077 * (states - 1 - i), scale * 2.5923 * (i + 1)]
    D1[i][i] = scale * 2.391 * i
    D0[i][i] = -(up + down + D1[i][i])
    if (i > 0) D0[i][i - 1] = down
    if (i < states - 1) D0[i][i + 1] = i === 0 ? up + down : up
  }
  return { kind: 'map', D0, D1 }
}
