/**
 * Gives readable names, such as `fifo_DEPTH_16`, to modules with parameters. Yosys calls them
 * `$paramod\fifo\DEPTH=s32'…` or `$paramod$hash\fifo`.
 */
import { appendTo } from '../../ir/support/collections.js';
import type { Definition } from './parse.js';
import { digitsOf, plainName, textOf } from './values.js';

export function isDerived({ key }: Definition): boolean {
  return key.startsWith('$paramod');
}

/** The name that the module has in the source. */
export function sourceNameOf(definition: Definition): string {
  const { key } = definition;
  return plainName((isDerived(definition) ? /\\([^\\]+)/.exec(key)?.[1] : undefined) ?? key) || 'module';
}

const longestSuffix = 40;

/** Such as `_DEPTH_16`, from the parameters in which the variants of a module differ. */
function suffixes(variants: readonly Definition[]): string[] {
  const values = variants.map(({ json }) => new Map(Object.entries(json.parameter_default_values ?? {})));
  const differing = [...values[0].keys()].filter((key) => values.some((each) => each.get(key) !== values[0].get(key)));
  return values.map((each) => {
    const parts = differing.map((key) => {
      const value = each.get(key) ?? '';
      const digits = digitsOf(value);
      if (!digits || /[xz]/.test(digits)) return `_${key}_${textOf(value)}`;
      const number = digits.length === 32 ? BigInt.asIntN(32, BigInt(`0b${digits}`)) : BigInt(`0b${digits}`);
      return `_${key}_${number < 0n ? `n${-number}` : number}`;
    });
    const suffix = parts
      .join('')
      .replace(/[^A-Za-z0-9]+/g, '_')
      .replace(/_$/, '');
    return suffix.length <= longestSuffix ? suffix : '';
  });
}

/** Distinct names for the modules of a design. The top, which comes first, has the name from its source. */
export function readableNames(definitions: readonly Definition[], reserved: Iterable<string>): Map<Definition, string> {
  const names = new Map<Definition, string>();
  const taken = new Set<string>();
  const counts = new Map<string, number>();
  const give = (definition: Definition, wanted: string): void => {
    let name = wanted;
    while (taken.has(name)) {
      counts.set(wanted, (counts.get(wanted) ?? 1) + 1);
      name = `${wanted}_${counts.get(wanted)}`;
    }
    taken.add(name);
    names.set(definition, name);
  };
  const families = new Map<string, Definition[]>();
  for (const [index, definition] of definitions.entries()) {
    if (index === 0 || !isDerived(definition)) give(definition, sourceNameOf(definition));
    appendTo(families, sourceNameOf(definition), definition);
  }
  for (const name of reserved) taken.add(name);
  for (const [base, variants] of families) {
    for (const [index, suffix] of suffixes(variants).entries()) {
      if (!names.has(variants[index])) give(variants[index], base + suffix);
    }
  }
  return names;
}
