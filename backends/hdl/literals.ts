/** A number as a real literal. Verilog and VHDL both need digits on each side of the decimal point. */
export function realLiteral(value: number): string {
  return String(value).replace(/^(-?\d+)(?=e|$)/, '$1.0');
}
