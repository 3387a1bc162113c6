/** Gives readable names, such as `fifo_DEPTH_16`, to modules that are used with several sets of parameters. */
import { appendTo } from '../ir/support/collections.js';

export interface Variant {
  /** The name that the module has in the source. */
  readonly name: string;
  /** Whether it has the parameters' default values. Then it keeps its name. */
  readonly isPlain: boolean;
  /** The values as text. */
  readonly parameters: ReadonlyMap<string, string>;
}

const longestSuffix = 40;

/** Such as `_DEPTH_16`, from the parameters in which the variants of a module differ. */
function suffixes(variants: readonly Variant[]): string[] {
  const [{ parameters: first }] = variants;
  const differing = [...first.keys()].filter((key) =>
    variants.some(({ parameters }) => parameters.get(key) !== first.get(key)),
  );
  return variants.map(({ parameters }) => {
    const suffix = differing
      .map((key) => `_${key}_${parameters.get(key) ?? ''}`)
      .join('')
      .replace(/[^A-Za-z0-9]+/g, '_')
      .replace(/_$/, '');
    return suffix.length <= longestSuffix ? suffix : '';
  });
}

/** Distinct names for the modules of a design. The top, which comes first, has the name from its source. */
export function readableNames<T>(
  modules: readonly T[],
  reserved: Iterable<string>,
  describe: (module: T) => Variant,
): Map<T, string> {
  const names = new Map<T, string>();
  const taken = new Set<string>();
  const counts = new Map<string, number>();
  const give = (module: T, wanted: string): void => {
    let name = wanted;
    while (taken.has(name)) {
      counts.set(wanted, (counts.get(wanted) ?? 1) + 1);
      name = `${wanted}_${counts.get(wanted)}`;
    }
    taken.add(name);
    names.set(module, name);
  };
  const families = new Map<string, (Variant & { readonly module: T })[]>();
  for (const [index, module] of modules.entries()) {
    const variant = { ...describe(module), module };
    if (index === 0 || variant.isPlain) give(module, variant.name);
    appendTo(families, variant.name, variant);
  }
  for (const name of reserved) taken.add(name);
  for (const [base, variants] of families) {
    for (const [index, suffix] of suffixes(variants).entries()) {
      if (!names.has(variants[index].module)) give(variants[index].module, base + suffix);
    }
  }
  return names;
}
