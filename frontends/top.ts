/** Chooses the top module when the user names none, and reports a name that no module has. */
import { failAt, type Span } from '../ir/support/diagnostics.js';
import { suggest } from '../ir/support/suggest.js';

/** The facts about a module that are needed to find the top. */
export interface Outline {
  readonly name: string;
  /** The names of the modules that it instantiates. */
  readonly children: Iterable<string>;
  readonly blackBox: boolean;
  /** Whether it has the attribute `top`. */
  readonly marked: boolean;
}

export function failNoSuchTop(name: string, known: Iterable<string>, spans: readonly Span[]): never {
  failAt(spans, 'top', `there is no module \`${name}\``, suggest(name, known));
}

/** The one module that is marked as the top, or else the one that no other instantiates. */
export function findTop<T extends Outline>(modules: readonly T[], spans: readonly Span[]): T {
  if (modules.length === 0) failAt(spans, 'top', 'the input has no module');
  const marked = modules.filter((module) => module.marked);
  if (marked.length === 1) return marked[0];
  const defined = modules.length === 1 ? modules : modules.filter((module) => !module.blackBox);
  if (defined.length === 0) failAt(spans, 'top', 'the input has only black boxes');
  const used = new Set<string>();
  for (const { name, children } of defined) for (const child of children) if (child !== name) used.add(child);
  const roots = defined.filter(({ name }) => !used.has(name));
  if (roots.length === 1) return roots[0];
  const names = (roots.length > 0 ? roots : defined).map(({ name }) => name);
  const message = roots.length > 0 ? `${roots.length} modules could be the top` : 'every module is inside another';
  failAt(spans, 'top', message, `name one with \`--top\`; ${suggest('', names)}`);
}
