/**
 * The name of a file that rtlc itself gives to Yosys. When a source asks for a file, Yosys looks in the same directory,
 * so the name has a suffix that keeps it apart from the user's names.
 */
export function ownName(name: string): string {
  return `${name}$rtlc`;
}
