/** The ids and the shared tables to which the parts of a JSON file refer: source files and enumerations. */

import type { Attributes, Symbols } from '../../ir/core/declaration.js';
import type { JsonAttributes, JsonDescribed, JsonEnum, JsonNamed, JsonSource } from '../../ir/formats/rtlc-json.js';
import { failAt, spanAt } from '../../ir/support/diagnostics.js';
import type { SourceLocation } from '../../ir/support/location.js';

export function unlessEmpty<T>(list: readonly T[]): readonly T[] | undefined {
  return list.length > 0 ? list : undefined;
}

/** Gives each owner its name as its id where that is free, so that an edit of the design changes few lines. */
export class Ids<T extends { readonly name: string }> {
  readonly #ids = new Map<T, string>();
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  /** Earlier owners have the first pick. */
  constructor(owners: Iterable<T> = []) {
    for (const owner of owners) this.of(owner);
  }

  of(owner: T): string {
    let id = this.#ids.get(owner);
    if (id !== undefined) return id;
    const { name } = owner;
    for (id = name; id === '' || this.#taken.has(id); ) {
      const count = (this.#counts.get(name) ?? 0) + 1;
      this.#counts.set(name, count);
      id = `${name}#${count}`;
    }
    this.#ids.set(owner, id);
    this.#taken.add(id);
    return id;
  }

  named(owner: T): JsonNamed {
    const id = this.of(owner);
    return { id: id === owner.name ? undefined : id, name: owner.name || undefined };
  }
}

interface Described {
  readonly doc?: string;
  readonly attributes: Attributes;
  readonly lints?: JsonDescribed['lints'];
  readonly location?: SourceLocation;
}

export function attributesOf({ attributes, location }: Described): JsonAttributes | undefined {
  for (const [name, value] of attributes) {
    if (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) continue;
    const help = 'give it a string, a boolean or a finite number';
    failAt(spanAt(location), 'attribute', `JSON cannot hold the value of the attribute \`${name}\``, help);
  }
  return unlessEmpty([...attributes]);
}

/** The tables that all modules share. They fill as the modules are written. */
export class SharedTables {
  readonly #files = new Map<string, number>();
  readonly #enums = new Set<Symbols>();
  readonly #enumIds = new Ids<Symbols>();

  source(location: SourceLocation | undefined): JsonSource | undefined {
    if (!location) return undefined;
    const { file, line, column } = location;
    const index = this.#files.get(file) ?? this.#files.size;
    this.#files.set(file, index);
    return [index, line, column];
  }

  described(owner: Described): JsonDescribed {
    const { doc, lints, location } = owner;
    return { doc, attributes: attributesOf(owner), lints, source: this.source(location) };
  }

  enumId(symbols: Symbols): string {
    this.#enums.add(symbols);
    return this.#enumIds.of(symbols);
  }

  get files(): string[] {
    return [...this.#files.keys()];
  }

  get enums(): JsonEnum[] {
    return [...this.#enums].map((symbols) => ({
      ...this.#enumIds.named(symbols),
      members: [...symbols.members].map(([value, name]) => [name, `0x${value.toString(16)}`]),
    }));
  }
}
