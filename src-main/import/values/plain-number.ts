/** Each of these is exact as a double. */
export const powersOfTen = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`))

/**
 * The value of a few digits, with a decimal point if `allowsPoint`; NaN for any other text. It is what `Number` gives,
 * because the digits and the power of ten are both exact, and it is several times quicker.
 */
export function plainNumber(text: string, allowsPoint: boolean): number {
  const { length } = text
  if (length === 0 || length > 15) return NaN
  let value = 0
  let point = -1
  for (let at = 0; at < length; at++) {
    const digit = text.charCodeAt(at) - 48
    if (digit >= 0 && digit <= 9) value = 10 * value + digit
    else if (digit === -2 && allowsPoint && point < 0 && at > 0) point = at
    else return NaN
  }
  return point < 0 ? value : value / powersOfTen[length - point - 1]
}
