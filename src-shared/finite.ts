/** A result holds null in place of a quantity that is infinite or undefined. */
export const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null)
