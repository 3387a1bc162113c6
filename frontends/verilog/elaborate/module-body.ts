/**
 * Elaborates one module with one set of parameters. First the names of every scope are entered and the generate constructs are
 * expanded. Then the assignments, processes and instances are elaborated, in the order of the source.
 */
import type { Direction } from '../../../ir/core/declaration.js';
import type { Module, ModuleParameter, Port } from '../model/design.js';
import type { Expression, Variable } from '../model/tree.js';
import { vector } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { Fault, invalid, overLimit, unsupported } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import type { Position } from '../text/sources.js';
import { Accesses } from './accesses.js';
import { declareImplicitNets } from './connections.js';
import { attributesOf, folded, hasAttribute, numberAt } from './constants.js';
import { declareItems, newVariable, type Override, variableNamed } from './declarations.js';
import { dropsChecker } from './dropped.js';
import type { Definition, Elaboration } from './elaboration.js';
import { withStrengths } from './gates.js';
import { expandGenerate, isGenerate } from './generate.js';
import { Instantiation } from './instances.js';
import { interfaceCopy, interfaceOf, overridesLike, scopesFor, scopesIn } from './interfaces.js';
import { elaborateItem } from './items.js';
import { type MemberPort, memberPorts } from './member-ports.js';
import { constantFrom, keyOfMeaning, parametersOf, pathOf } from './parameters.js';
import { type Meaning, type Named, Scope } from './scope.js';
import type { Assignment } from './targets.js';

/** What an instance gives its module. */
export interface Arguments {
  readonly overrides: ReadonlyMap<string, Override>;
  /** The `defparam`s from above for instances inside it, by path. */
  readonly below: ReadonlyMap<string, Override>;
  /** By port. The top has none, and gets interfaces with their default parameters. */
  readonly interfaces: ReadonlyMap<string, readonly Named[]>;
}

const portDeclarations = new WeakMap<Syntax.Unit, Map<string, Syntax.Declaration>>();

/** As for Yosys, a module with nothing but ports and parameters is a black box too. */
export function isBlackBox(unit: Syntax.Unit): boolean {
  if (hasAttribute(unit, /^(black|white)box$/)) return true;
  const ports = new Set(unit.ports.map(({ name }) => name));
  const isEmpty = (item: Syntax.Item): boolean =>
    item.kind === 'import' ||
    item.kind === 'skipped' ||
    (item.kind === 'declaration' &&
      (item.role !== 'data' || item.declarators.every(({ name, value }) => ports.has(name) && !value)));
  return (
    unit.kind === 'module' &&
    unit.faults.length === 0 &&
    unit.items.every(isEmpty) &&
    !hasAttribute(unit, /^noblackbox$/)
  );
}

export class ModuleBody {
  readonly unit: Syntax.Unit;
  readonly scope: Scope;
  readonly module: Module;
  readonly accesses = new Accesses();
  /** By the place in the header. An interface has no entry here, but in `memberPorts`. */
  readonly portsByPlace: (Port | undefined)[] = [];
  readonly memberPorts = new Map<string, MemberPort[]>();
  /** Equal for bodies of one definition that are the same hardware. */
  readonly key: string;
  readonly #variables = new Set<Variable>();
  readonly #reached = new Set<Variable>();
  readonly #exposed = new Map<Variable, Port>();
  readonly #defparams: Map<string, Override>;
  /** What is left to elaborate once all names are there. */
  readonly #later: { readonly at: Position; readonly run: () => void }[] = [];
  readonly #implicit: (() => void)[] = [];

  constructor(
    readonly design: Elaboration,
    { unit, header }: Definition,
    readonly given: Arguments,
    readonly isTop: boolean,
  ) {
    this.unit = unit;
    this.scope = new Scope(design, design.root, '', this, unit.settings.netType);
    this.#defparams = new Map(given.below);
    declareItems(this.scope, unit.items, {
      overrides: given.overrides,
      interfacePort: (declaration, declarator) => this.#interfacePort(declaration, declarator),
    });
    const parameters: ModuleParameter[] = [];
    const { name, at, comments, settings } = unit;
    const blackBox = !isTop && isBlackBox(unit);
    const attributes = new Map();
    this.module = {
      name,
      at,
      blackBox,
      attributes,
      header,
      comments,
      timescale: settings.timescale,
      parameters,
      usesDefaults: false,
      ports: [],
      variables: [],
      initialisers: [],
      parts: [],
    };
    const values = parametersOf(unit).map((parameter) => {
      const meaning = this.scope.own(parameter.name, parameter.at);
      if (meaning?.kind === 'constant' || meaning?.kind === 'type')
        parameters.push({ name: parameter.name, value: 'type' in meaning ? meaning.type : meaning.constant });
      return keyOfMeaning(meaning);
    });
    for (const [key, value] of attributesOf(this.scope, unit.attributes)) attributes.set(key, value);
    const below = [...given.below].map(([path, override]) => [
      path,
      keyOfMeaning({ kind: 'constant', constant: constantFrom(override) }),
    ]);
    const interfaces = [...given.interfaces.values()].map((all) =>
      all.map((each) => [each.interface?.key, each.interface?.modport]),
    );
    this.key = JSON.stringify([values, below, interfaces]);
  }

  elaborate(): void {
    const { scope, unit, design, module } = this;
    if (!module.blackBox) this.expand(scope, unit.items);
    for (const declare of this.#implicit) design.report.attempt(unit.at, declare);
    // An interface that is elaborated on the way adds to the list.
    for (const { at, run } of this.#later) design.report.attempt(at, run);
    for (const [place, port] of unit.ports.entries()) design.report.attempt(port.at, () => this.#addPort(port, place));
    for (const [path, { at }] of this.#defparams)
      design.report.add(new Fault(at, 'parameter', `\`${path}\` is no parameter of an instance`));
    module.variables.push(
      ...[...this.#variables].sort((left, right) => Number(left.invented ?? false) - Number(right.invented ?? false)),
    );
  }

  /** Enters the instances and generate blocks of a scope, whose declarations have been entered. */
  expand(scope: Scope, items: readonly Syntax.Item[]): void {
    const instantiations = new Map(
      items.flatMap((item) =>
        item.kind === 'instances' ? [[item, this.#declareInstances(scope, item)] as const] : [],
      ),
    );
    let constructs = 0;
    const enter = (inner: Scope, contents: readonly Syntax.Item[]): void => {
      declareItems(inner, contents);
      this.expand(inner, contents);
    };
    for (const item of items) if (item.kind === 'defparam') this.#implicit.push(() => this.#addDefparam(scope, item));
    for (const item of items) {
      const { at } = item;
      if (isGenerate(item)) this.design.report.attempt(at, () => expandGenerate(scope, item, ++constructs, enter));
      else if (item.kind !== 'instances') this.#later.push({ at, run: () => elaborateItem(scope, this, item) });
      else
        for (const each of instantiations.get(item) ?? [])
          this.#later.push({ at: each.syntax.at, run: () => each.connect() });
      if (item.kind === 'assign')
        this.#implicit.push(() => item.assignments.forEach(({ target }) => void declareImplicitNets(scope, target)));
      if (item.kind !== 'instances' && item.kind !== 'gates') continue;
      this.#implicit.push(() =>
        item.instances
          .flatMap(({ connections }) => connections)
          .forEach(({ value }) => void declareImplicitNets(scope, value)),
      );
    }
  }

  #declareInstances(scope: Scope, item: Syntax.ItemOf<'instances' | 'gates'>): Instantiation[] {
    if (this.design.report.attempt(item.at, () => dropsChecker(scope, item))) return [];
    return item.instances.flatMap((syntax) => {
      const declare = (): Instantiation => {
        const definition = this.design.library.find(item.type);
        if (definition && syntax.name === undefined) this.design.use(definition.unit);
        const name = syntax.name ?? invalid(syntax.at, `an instance of \`${item.type}\` needs a name`);
        const instantiation = new Instantiation(scope, this, item, syntax, name);
        scope.declare(name, syntax.at, () => instantiation.elaborate());
        return instantiation;
      };
      return this.design.report.attempt(syntax.at, declare) ?? [];
    });
  }

  #addDefparam(scope: Scope, { target, value, at }: Syntax.ItemOf<'defparam'>): void {
    const path = pathOf(scope, target);
    if (!this.given.below.has(path)) this.#defparams.set(path, { at, syntax: value, scope });
  }

  /** The `defparam`s that lead into an instance, by the rest of their paths. */
  takeDefparams(instance: string): [string, Override][] {
    const found =
      this.#defparams.size === 0 ? [] : [...this.#defparams].filter(([path]) => path.startsWith(`${instance}.`));
    for (const [path] of found) this.#defparams.delete(path);
    return found.map(([path, override]) => [path.slice(instance.length + 1), override]);
  }

  #interfacePort(
    declaration: Syntax.Declaration,
    { name, dimensions, at }: Syntax.Declarator,
  ): (() => Meaning) | undefined {
    const stated = declaration.direction || declaration.interface ? interfaceOf(this.design, declaration) : undefined;
    if (!stated) return undefined;
    return () => {
      const connected = this.given.interfaces.get(name);
      const meaning = scopesFor(this.scope, name, dimensions, (element, place) => {
        const outer =
          connected &&
          (connected[place] ?? invalid(at, `\`${name}\` is connected to only ${connected.length} interfaces`));
        const unit =
          outer?.interface?.unit ??
          stated.unit ??
          invalid(at, `the interface of \`${name}\` is not defined`, 'give its source too');
        const named = interfaceCopy(this.scope, element, unit, outer ? overridesLike(outer.scope, unit) : new Map());
        return {
          ...named,
          interface: named.interface && { ...named.interface, modport: stated.modport ?? outer?.interface?.modport },
        };
      });
      return meaning;
    };
  }

  declarationOf(unit: Syntax.Unit, port: string): Syntax.Declaration | undefined {
    const declared = (item: Syntax.Item): (readonly [string, Syntax.Declaration])[] =>
      item.kind === 'declaration' && (item.direction || item.interface)
        ? item.declarators.map(({ name }) => [name, item])
        : [];
    const found = portDeclarations.get(unit) ?? new Map(unit.items.flatMap(declared));
    portDeclarations.set(unit, found);
    return found.get(port);
  }

  directionOf(unit: Syntax.Unit, port: string, at: Position): Direction {
    const { direction } =
      this.declarationOf(unit, port) ??
      invalid(at, `the port \`${port}\` has no direction`, 'declare it as an `input`, `output` or `inout`');
    return direction === 'ref' || !direction
      ? unsupported(at, direction ? 'a `ref` port' : 'an interface as a port of an interface')
      : direction;
  }

  #addPort({ name, signals, at }: Syntax.PortSyntax, place: number): void {
    if (signals) unsupported(at, 'an expression in the list of ports', 'give each port the name of its signal');
    if (name === undefined) return;
    const interfaces = scopesIn(this.scope.own(name, at));
    if (interfaces.length > 0) {
      const ports = memberPorts(this, interfaces, at);
      this.memberPorts.set(name, ports);
      this.module.ports.push(...ports);
      return;
    }
    const port = { direction: this.directionOf(this.unit, name, at), variable: variableNamed(this.scope, name, at) };
    if (this.module.ports.some(({ variable }) => variable === port.variable))
      unsupported(at, 'a signal that is listed as two ports');
    this.portsByPlace[place] = port;
    this.module.ports.push(port);
  }

  /** What an input reads that an instance leaves open, if the module says. */
  defaultFor({ variable: { name, type, at, netType }, direction }: Port): Expression | undefined {
    if (direction !== 'input' || this.module.blackBox) return undefined;
    const value = this.declarationOf(this.unit, name)?.declarators.find((each) => each.name === name)?.value;
    if (value) return folded(this.scope.assignedTo(value, type));
    const drive = netType?.startsWith('tri') && /[01]$/.test(netType) ? netType : this.unit.settings.unconnectedDrive;
    return drive === undefined ? undefined : numberAt(at, drive.endsWith('1') ? -1 : 0, vector(type.width));
  }

  addVariable(variable: Variable): void {
    this.#variables.add(variable);
  }

  owns(variable: Variable): boolean {
    return this.#variables.has(variable);
  }

  /** Adds a wire that shows a signal inside an instance. */
  addReached(variable: Variable): void {
    variable.usage.writers++;
    this.#reached.add(variable);
    this.#addLate(variable);
  }

  isReached(variable: Variable): boolean {
    return this.#reached.has(variable);
  }

  /** A module above may ask for a signal when this one has been elaborated. */
  #addLate(variable: Variable): void {
    this.addVariable(variable);
    if (this.module.variables.length > 0) this.module.variables.push(variable);
  }

  /** An output port that shows a signal of this module to the one above. */
  expose(inner: Variable): Port {
    const known = this.#exposed.get(inner);
    if (known) return known;
    const { at, type } = inner;
    const variable = newVariable(`${inner.name}$out`, at, type, { netType: 'wire' });
    const port: Port = { variable, direction: 'output' };
    this.#addLate(variable);
    this.#exposed.set(inner, port);
    this.module.ports.push(port);
    this.assign(at, () => {
      const [target, value] = [variable, inner].map(
        (each): Expression => ({ kind: 'variable', at, type, variable: each }),
      );
      this.accesses.read(value);
      this.accesses.write(target, true);
      return { target, value };
    });
    return port;
  }

  /** Adds a continuous assignment. */
  assign(
    at: Position,
    elaborate: () => Assignment,
    { strengths, comments }: { strengths?: readonly string[]; comments?: Syntax.Comments } = {},
  ): void {
    this.module.parts.push(
      withStrengths({ kind: 'continuous', at, comments, ...this.accesses.of('continuous', elaborate) }, strengths),
    );
  }

  /** Gives a variable its value at power-up. That comes before any `initial` block. */
  initialise(scope: Scope, variable: Variable, syntax: Syntax.Expression): void {
    const { at, type } = variable;
    const value = this.accesses.of('initial', () => scope.assignedTo(syntax, type));
    this.module.initialisers.push({
      kind: 'assign',
      at,
      blocking: true,
      target: { kind: 'variable', at, type, variable },
      value,
    });
  }
}

/** The body of a module for these arguments. Instances with equal arguments share one. */
export function bodyFor(
  design: Elaboration,
  definition: Definition,
  given: Arguments,
  at: Position,
  isTop = false,
): ModuleBody {
  const { unit } = definition;
  design.use(unit);
  const fresh = new ModuleBody(design, definition, given, isTop);
  const bodies = design.bodies.get(unit) ?? new Map<string, ModuleBody | null>();
  design.bodies.set(unit, bodies);
  const known = bodies.get(fresh.key);
  if (known === null) throw new Fault(at, 'recursive-module', `\`${unit.name}\` contains itself`);
  const body = known ?? fresh;
  body.module.usesDefaults ||= given.overrides.size === 0;
  if (known) return known;
  if (design.depth >= readerLimits.depth)
    overLimit(
      at,
      `instances are nested more than ${readerLimits.depth} deep`,
      `does \`${unit.name}\` contain itself without end?`,
    );
  if (design.modules.length >= readerLimits.modules)
    overLimit(at, `the design has more than ${readerLimits.modules} modules, counting each set of parameters`);
  bodies.set(fresh.key, null);
  design.depth++;
  try {
    fresh.elaborate();
  } finally {
    design.depth--;
    bodies.set(fresh.key, fresh);
  }
  design.modules.push(fresh.module);
  return fresh;
}
