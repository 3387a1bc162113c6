/** Lets lints report a struct or an array once, under the name that its author declared. */
import type { RtlSignal } from '../../ir/signal.js';
import { groupBy } from '../../ir/support/collections.js';

/** The name under which the author declared a signal: for a field or element, that of its struct or array. */
export function declaredName({ name, declaration }: RtlSignal): string {
  return declaration.leafOf ?? name;
}

/** The signals that the author named and that have bits, with the leaves of each struct or array together. */
export function declarationsAmong<S extends RtlSignal>(signals: readonly S[]): S[][] {
  return groupBy(
    signals.filter(({ declaration, width }) => !declaration.invented && width > 0),
    declaredName,
  );
}
