/**
 * Names and what they stand for. A scope gets all its names first, and works each out when it is first asked for. So a name
 * may be used above its declaration, as old code does.
 */

import { suggest } from '../../../ir/support/suggest.js';
import type { Expression, ExpressionOf, Label, Subroutine, Variable } from '../model/tree.js';
import type { Bounds, Type } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { Fault, invalid } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { alone } from './conversions.js';
import type { Elaboration } from './elaboration.js';
import type { ModuleBody } from './module-body.js';

/** A scope that has a name: a generate block, a named block, an interface or an instance. */
export interface Named {
  readonly kind: 'scope';
  readonly scope: Scope;
  readonly label?: Label;
  /** For an interface. `key` is equal for interfaces of one kind with equal parameters. */
  readonly interface?: { readonly unit: Syntax.Unit; readonly key: string; readonly modport?: string };
  /** For an instance of a module: gives a variable of this module that shows one of the instance's. */
  readonly reach?: (inner: Variable, at: Position) => Variable;
}

/** The blocks of a generate loop, or an array of instances. */
export interface Scopes {
  readonly kind: 'scopes';
  readonly elements: ReadonlyMap<number, () => Named | Scopes>;
  readonly bounds?: Bounds;
}

export type Meaning =
  | { readonly kind: 'constant'; readonly constant: ExpressionOf<'constant'> }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'type'; readonly type: Type }
  | { readonly kind: 'subroutine'; readonly subroutine: Subroutine }
  | { readonly kind: 'modport'; readonly members: readonly Syntax.ModportMember[] }
  /** What `.name(expression)` in a modport stands for. */
  | { readonly kind: 'alias'; readonly scope: Scope; readonly syntax: Syntax.Expression }
  | { readonly kind: 'genvar' }
  | Named
  | Scopes;

interface Entry {
  readonly at: Position;
  readonly resolve: () => Meaning;
  result: Meaning | Fault | 'resolving' | undefined;
}

export class Scope {
  /** The enums that are written here. Each gives one type, however often it is asked for. */
  readonly enums = new Map<Syntax.DataType, () => Type>();
  readonly #entries = new Map<string, Entry>();
  readonly #imports: Syntax.Import[] = [];
  /** After `export *::*`. */
  #exportsAll = false;

  constructor(
    readonly design: Elaboration,
    readonly parent: Scope | undefined,
    /** What stands before the names of its variables, such as `lanes[1].`. */
    readonly prefix: string,
    /** Missing outside a module. */
    readonly body: ModuleBody | undefined,
    /** The type of a net that is not declared. */
    readonly netType: string = parent?.netType ?? 'wire',
  ) {}

  /** A scope inside this one. Without a name, its variables go by their own names. */
  inner(name?: string): Scope {
    return new Scope(this.design, this, name === undefined ? this.prefix : `${this.prefix}${name}.`, this.body);
  }

  /** An expression with the type that it has by itself. `hint` is the type that an assignment pattern takes. */
  bind(syntax: Syntax.Expression, hint?: Type): Expression {
    return this.design.binder.bind(this, syntax, hint);
  }

  /** An expression whose type does not depend on where it stands, such as a condition or an index. */
  selfDetermined(syntax: Syntax.Expression): Expression {
    return alone(this.bind(syntax));
  }

  /** An expression as the value of an assignment to something of `type`. */
  assignedTo(syntax: Syntax.Expression, type: Type): Expression {
    return this.design.binder.assignedTo(this, syntax, type);
  }

  has(name: string): boolean {
    return this.#entries.has(name);
  }

  declare(name: string, at: Position, resolve: () => Meaning): void {
    const first = this.#entries.get(name);
    if (first) {
      const help = 'give one of them another name';
      throw new Fault(at, 'duplicate-name', `\`${name}\` is declared twice`, help, {
        at: first.at,
        label: 'the first one',
      });
    }
    this.#entries.set(name, { at, resolve, result: undefined });
  }

  define(name: string, at: Position, meaning: Meaning): void {
    this.declare(name, at, () => meaning);
  }

  addImport(item: Syntax.Import): void {
    if (item.packageName === '*') this.#exportsAll = true;
    else this.#imports.push(item);
  }

  /** A name of this scope alone, as after a dot. */
  own(name: string, at: Position): Meaning | undefined {
    const entry = this.#entries.get(name);
    if (!entry) return undefined;
    if (entry.result === 'resolving') invalid(at, `\`${name}\` is defined by itself`);
    if (!entry.result) {
      entry.result = 'resolving';
      try {
        entry.result = entry.resolve();
      } catch (error) {
        entry.result = error instanceof Fault ? error : undefined;
        throw error;
      }
    }
    if (entry.result instanceof Fault) throw entry.result;
    return entry.result;
  }

  /** A name of this package, or one that it exports from another. A name that it only imports is not visible outside. */
  exported(name: string, at: Position, seen = new Set<Scope>()): Meaning | undefined {
    if (seen.has(this)) return undefined;
    const exports = this.#imports.filter((item) => item.exported || this.#exportsAll);
    return this.own(name, at) ?? this.#imported(name, at, exports, seen.add(this));
  }

  find(name: string, at: Position): Meaning | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      // In `localparam W = W + 1`, the second `W` is the one from further out.
      if (scope.#entries.get(name)?.result === 'resolving') {
        return scope.#imported(name, at) ?? scope.parent?.find(name, at) ?? scope.own(name, at);
      }
      const found = scope.own(name, at) ?? (scope.#imports.length > 0 ? scope.#imported(name, at) : undefined);
      if (found) return found;
    }
    return undefined;
  }

  /** Whether a name is declared here or further out. It does not work the name out, unless a package has it. */
  knows(name: string, at: Position): boolean {
    return this.has(name) || this.#imported(name, at) !== undefined || (this.parent?.knows(name, at) ?? false);
  }

  /** A function, even where its name stands for its result. */
  findSubroutine(name: string, at: Position): Meaning | undefined {
    const found = this.find(name, at);
    return found?.kind === 'variable' && this.parent ? (this.parent.findSubroutine(name, at) ?? found) : found;
  }

  failToFind(name: string, at: Position): never {
    const names: string[] = [];
    for (let scope: Scope | undefined = this; scope; scope = scope.parent)
      for (const key of scope.#entries.keys()) names.push(key);
    const help = suggest(name, names);
    invalid(at, `\`${name}\` is not declared`, help?.startsWith('did you mean') ? help : undefined);
  }

  #imported(name: string, at: Position, imports = this.#imports, seen?: Set<Scope>): Meaning | undefined {
    const named = imports.filter((item) => item.name === name);
    for (const item of named.length > 0 ? named : imports.filter((each) => each.name === undefined)) {
      const found = this.design.packageNamed(item.packageName, item.at).exported(name, at, seen);
      if (found) return found;
    }
    return undefined;
  }
}
