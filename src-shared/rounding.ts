/** Rounds to 12 significant digits, which drops floating-point noise: 0.1 + 0.2 becomes 0.3. */
export const withoutNoise = (value: number): number => Number(value.toPrecision(12))
