/** Renames modules, entities and packages whose names clash, so that one run of a tool can read the HDL of many cases. */

export interface Language {
  /** Matches every comment, string, number and name, so that only whole names are ever taken for one. */
  readonly token: RegExp;
  /** The name that the token at `at` declares as a unit of its own, if it does. */
  declared(tokens: readonly string[], at: number): { name: string; isModule: boolean } | undefined;
  /** The same for all spellings of one name. */
  key(name: string): string;
}

export const verilog: Language = {
  token: /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\])*"|\\\S+|['`]?[\w$]+/g,
  declared: (tokens, at) => (tokens[at] === 'module' ? { name: tokens[at + 1], isModule: true } : undefined),
  key: (name) => name.replace(/^\\/, ''),
};

export const vhdl: Language = {
  token: /--.*|'.'|\w*"[^"\n]*"|\\[^\\\n]*\\|'?\w+/g,
  declared(tokens, at) {
    const [before, keyword, , after] = [-1, 0, 1, 2].map((step) => tokens[at + step]?.toLowerCase());
    if ((keyword !== 'entity' && keyword !== 'package') || after !== 'is' || before === 'end') return undefined;
    return { name: tokens[at + 1], isModule: keyword === 'entity' };
  },
  key: (name) => name.toLowerCase(),
};

export interface Source {
  readonly text: string;
  /** The last module by default. */
  readonly top?: string;
}

/** Renames the units whose names are in `taken`, and adds all to it. The first to use a name keeps it, as it was written. */
export function withOwnNames({ text, top }: Source, language: Language, taken: Set<string>): Required<Source> {
  const tokens = (text.match(language.token) ?? []).filter((token) => !/^(\/[/*]|--)/.test(token));
  const units = tokens.flatMap((_, at) => language.declared(tokens, at) ?? []);
  const keys = units.map(({ name }) => language.key(name));
  const clashing = new Set(keys.filter((key) => taken.has(key)));
  const suffix = `_copy${taken.size}`;
  const renamed = (name: string): string =>
    clashing.has(language.key(name)) ? name.replace(/\\?$/, `${suffix}$&`) : name;
  for (const { name } of units) taken.add(language.key(renamed(name)));
  const chosen = top ?? units.findLast(({ isModule }) => isModule)?.name;
  if (!chosen) throw new Error('the text has no module');
  return { text: text.replace(language.token, renamed), top: renamed(chosen) };
}
