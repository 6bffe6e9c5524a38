/** The logistic function, which maps an unconstrained parameter into (0, 1). */
export const logistic = (x: number): number => 1 / (1 + Math.exp(-x))
