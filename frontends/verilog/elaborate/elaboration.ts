/** All that the modules of one design share while they are elaborated. */

import type { Module } from '../model/design.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, overLimit, type Report } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import type { Position } from '../text/sources.js';
import { declareItems } from './declarations.js';
import { assignedTo, bind } from './expressions.js';
import type { ModuleBody } from './module-body.js';
import { Scope } from './scope.js';

/** A module, interface or package, with the comments at the top of its file. */
export interface Definition {
  readonly unit: Syntax.Unit;
  readonly header: readonly string[];
}

/** The parsed files. Asking for a module may read one more, from a library directory. */
export interface Library {
  find(name: string): Definition | undefined;
  findPackage(name: string): Definition | undefined;
  /** What stands outside any module. It grows when a file is read. */
  readonly items: readonly Syntax.Item[];
}

export class Elaboration {
  /** Types, names and calls all hold expressions. They reach these functions through their scope, not by an import. */
  readonly binder = { bind, assignedTo };
  /** Each after those that it instantiates. */
  readonly modules: Module[] = [];
  /** By definition, and then by the values of the parameters. It is `null` while the body is being elaborated. */
  readonly bodies = new Map<Syntax.Unit, Map<string, ModuleBody | null>>();
  /** The names of the checkers that have been declared so far, in any scope. */
  readonly checkers = new Set<string>();
  /** The number of instances around the one that is being elaborated. */
  depth = 0;
  readonly #root: Scope = new Scope(this, undefined, '', undefined);
  readonly #packages = new Map<string, Scope>();
  #declared = 0;
  #scopes = 0;

  constructor(
    readonly library: Library,
    readonly report: Report,
  ) {}

  /** The scope of all that stands outside any module. Files often include the same header, so the first declaration counts. */
  get root(): Scope {
    for (const item of this.library.items.slice(this.#declared)) declareItems(this.#root, [item], { repeats: true });
    this.#declared = this.library.items.length;
    return this.#root;
  }

  packageNamed(name: string, at: Position): Scope {
    if (name === '$unit') return this.root;
    const known = this.#packages.get(name);
    if (known) return known;
    const { unit } =
      this.library.findPackage(name) ?? invalid(at, `there is no package \`${name}\``, 'give its source too');
    this.use(unit);
    const scope = new Scope(this, this.root, '', undefined);
    this.#packages.set(name, scope);
    declareItems(scope, unit.items, { automatic: unit.automatic });
    return scope;
  }

  /** Reports the errors that the parser found in a unit. Going on with a part of it would only give more. */
  use({ faults }: Syntax.Unit): void {
    for (const fault of faults) this.report.add(fault);
    if (faults.length > 0) this.report.stopOnError();
  }

  countScopes(count: number, at: Position): void {
    this.#scopes += count;
    if (this.#scopes > readerLimits.scopes) {
      overLimit(
        at,
        `the design has more than ${readerLimits.scopes} generate blocks and instances`,
        'does this loop end?',
      );
    }
  }
}
