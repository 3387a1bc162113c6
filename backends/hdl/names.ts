/** Turns any name into one that is legal in a language and unique in its scope. */

/** How a language spells identifiers. */
export interface NameRules {
  /** Keywords, and names that the printer itself uses. In lower case, if case does not matter. */
  readonly reserved: ReadonlySet<string>;
  readonly caseSensitive: boolean;
  /** Matches a whole identifier. It must accept a letter followed by letters, digits and single inner underscores. */
  readonly identifier: RegExp;
  /** Spells a name that must not change, such as a black box's port. Gives nothing if the language cannot. */
  verbatim(name: string, clashes: boolean): string | undefined;
}

/** Both language standards allow names of this length, with room left for a suffix. */
const longestName = 1000;

function respell(name: string): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').slice(0, longestName);
  const words = plain.match(/[A-Za-z0-9]+/g)?.join('_') ?? 'unnamed';
  return /^\d/.test(words) ? `n${words}` : words;
}

/** Hands out legal names, each once, within one scope. */
export class NameScope {
  readonly #rules: NameRules;
  readonly #taken = new Set<string>();
  /** The last suffix tried for each stem, so that many clashes on one stem stay cheap. */
  readonly #suffixes = new Map<string, number>();

  constructor(rules: NameRules) {
    this.#rules = rules;
  }

  #key(name: string): string {
    return this.#rules.caseSensitive ? name : name.toLowerCase();
  }

  has(name: string): boolean {
    return this.#taken.has(this.#key(name));
  }

  /** Keeps a name from being handed out. */
  reserve(name: string): void {
    this.#taken.add(this.#key(name));
  }

  /** Takes the name as it is, if it is legal and free. */
  claimExactly(name: string): boolean {
    const key = this.#key(name);
    const { identifier, reserved } = this.#rules;
    if (this.#taken.has(key) || reserved.has(key) || name.length > longestName + 20 || !identifier.test(name))
      return false;
    this.#taken.add(key);
    return true;
  }

  /** Takes the name, or the nearest legal and free one. */
  claim(wanted: string): string {
    if (this.claimExactly(wanted)) return wanted;
    const stem = respell(wanted);
    if (this.claimExactly(stem)) return stem;
    let suffix = this.#suffixes.get(stem) ?? (this.has(stem) ? 1 : 0);
    do suffix++;
    while (!this.claimExactly(`${stem}_${suffix}`));
    this.#suffixes.set(stem, suffix);
    return `${stem}_${suffix}`;
  }

  /** Renames several owners. Names that need no change are taken first, so that a changed name cannot displace them. */
  claimAll(owners: readonly { name: string }[]): void {
    for (const owner of owners.filter(({ name }) => !this.claimExactly(name))) owner.name = this.claim(owner.name);
  }
}
