/** `value`, or the bound that it passes. Where the bounds cross, `least` wins. */
export const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value))
