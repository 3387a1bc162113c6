/**
 * For the `default` of a `switch` that must name every kind. When a kind is added, the call no longer compiles, so the
 * compiler lists each place that has to handle it.
 */
export function unhandled(value: never): never {
  const { kind, op } = Object(value);
  throw new Error(`nothing handles \`${op ?? kind ?? value}\``);
}
