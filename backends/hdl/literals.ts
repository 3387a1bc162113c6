/** A number as a real literal of either language, which both want digits on each side of a point for. */
export function realLiteral(value: number): string {
  return String(value).replace(/^(-?\d+)(?=e|$)/, '$1.0');
}
