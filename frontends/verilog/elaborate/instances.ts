/** Instances of modules and interfaces. An instance is elaborated when a path leads into it, or else in its turn. */
import type { Connection, Instance, Port } from '../model/design.js';
import type { Expression, Variable } from '../model/tree.js';
import { lengthOf, vector } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { bindConnection, connectedTo, type Share, shareOf } from './connections.js';
import { attributesOf } from './constants.js';
import { assigned } from './conversions.js';
import { newVariable, type Override, variableNamed } from './declarations.js';
import type { Definition } from './elaboration.js';
import { connectedInterfaces, interfaceOf, interfaceScope, scopesFor } from './interfaces.js';
import { partOf, signalsOf } from './member-ports.js';
import { bodyFor, type ModuleBody } from './module-body.js';
import { blackBoxParameter, checkParameterName, overridesFrom } from './parameters.js';
import type { Meaning, Named, Scope } from './scope.js';
import { bindPossibleTarget, isAssignable, noteWrite } from './targets.js';
import { boundsOf } from './types.js';

type Instances = Syntax.ItemOf<'instances' | 'gates'>;

function referenceTo(variable: Variable, at: Position): Expression {
  return { kind: 'variable', at, type: variable.type, variable };
}

/** One instance, or one array of instances, as the source has it. */
export class Instantiation {
  readonly #definition: Definition | undefined;
  /** What connects the instances that have been elaborated. */
  readonly #connecting: (() => void)[] = [];

  constructor(
    readonly scope: Scope,
    readonly body: ModuleBody,
    readonly item: Instances,
    readonly syntax: Syntax.InstanceSyntax,
    readonly name: string,
  ) {
    this.#definition = scope.design.library.find(item.type);
  }

  get isInterface(): boolean {
    return this.#definition?.unit.kind === 'interface';
  }

  /** What the instance's name stands for. */
  elaborate(): Meaning {
    const { scope, syntax } = this;
    const definition = this.#definition;
    const count = syntax.dimensions.reduce((product, dimension) => product * lengthOf(boundsOf(scope, dimension)), 1);
    scope.design.countScopes(1, syntax.at);
    return scopesFor(scope, this.name, syntax.dimensions, (name, place) => {
      const share = { place, count };
      const { overrides, below } = this.#overrides(name);
      if (!definition) return this.#unknown(name, overrides, share);
      if (definition.unit.kind === 'interface') return this.#interface(name, definition.unit, overrides, share);
      return this.#module(name, definition, overrides, below, share);
    });
  }

  connect(): void {
    this.scope.own(this.name, this.syntax.at);
    for (const connect of this.#connecting.splice(0)) connect();
  }

  /** A `defparam` wins over the instance's own value. `below` holds those for instances further down. */
  #overrides(name: string): { overrides: Map<string, Override>; below: Map<string, Override> } {
    const unit = this.#definition?.unit;
    const overrides = overridesFrom(this.scope, this.item.parameters, unit);
    const below = new Map<string, Override>();
    for (const [path, override] of this.body.takeDefparams(this.scope.prefix + name)) {
      if (path.includes('.')) below.set(path, override);
      else {
        if (unit) checkParameterName(unit, path, override.at);
        overrides.set(path, override);
      }
    }
    return { overrides, below };
  }

  #details(
    name: string,
    overrides: ReadonlyMap<string, Override>,
  ): Pick<Instance, 'at' | 'name' | 'attributes' | 'comments' | 'parameters'> {
    const { scope, item, syntax } = this;
    const parameters = new Map([...overrides].map(([key, override]) => [key, blackBoxParameter(override)]));
    return {
      at: syntax.at,
      name: scope.prefix + name,
      attributes: attributesOf(scope, item.attributes),
      comments: item.comments,
      parameters,
    };
  }

  #unknown(name: string, overrides: ReadonlyMap<string, Override>, share: Share): Named {
    const { scope, body, item, syntax } = this;
    this.#connecting.push(() => {
      const connections = new Map<string, Expression>();
      for (const { name: port, value, at } of syntax.connections) {
        if (port === undefined || port === '*') {
          const help = 'give its definition too, or connect the ports by name';
          unsupported(
            at,
            `connections ${port ? 'with `.*`' : 'by position'} to \`${item.type}\`, which is not defined`,
            help,
          );
        }
        if (!value) continue;
        const read = body.accesses.of('continuous', () => scope.selfDetermined(value));
        const target = body.accesses.of('initial', () => bindPossibleTarget(scope, value));
        const whole = isAssignable(target) ? target : read;
        // The width of the port is not known. A connection that can be dealt out evenly is taken to be meant so.
        const width = whole.type.width % share.count === 0 ? whole.type.width / share.count : whole.type.width;
        connections.set(port, shareOf(whole, vector(width), share));
      }
      body.module.parts.push({ kind: 'unknown', type: item.type, connections, ...this.#details(name, overrides) });
    });
    return { kind: 'scope', scope: scope.inner(name) };
  }

  #interface(name: string, unit: Syntax.Unit, overrides: ReadonlyMap<string, Override>, share: Share): Named {
    const { scope, body, syntax } = this;
    const named = interfaceScope(scope, name, unit, overrides);
    body.expand(named.scope, unit.items);
    this.#connecting.push(() => {
      for (const [place, value] of connectedTo(scope, unit, syntax).entries()) {
        const { name: port = '', at } = unit.ports[place];
        const direction = body.directionOf(unit, port, at);
        if (!value) continue;
        if (direction === 'inout') unsupported(at, 'an `inout` port of an interface');
        const variable = variableNamed(named.scope, port, at);
        body.assign(value.at, () => {
          const { actual } = bindConnection(scope, { variable, direction }, value, share);
          const own = referenceTo(variable, at);
          if (direction === 'input') return { target: noteWrite(scope, own, true), value: actual };
          body.accesses.read(own);
          return { target: actual, value: assigned(own, actual.type) };
        });
      }
    });
    return named;
  }

  #module(
    name: string,
    definition: Definition,
    overrides: Map<string, Override>,
    below: Map<string, Override>,
    share: Share,
  ): Named {
    const { scope, body, syntax } = this;
    const { unit } = definition;
    scope.design.use(unit);
    const values = connectedTo(scope, unit, syntax);
    const interfaces = new Map<string, readonly Named[]>();
    for (const [place, { name: port }] of unit.ports.entries()) {
      const declaration = port === undefined ? undefined : body.declarationOf(unit, port);
      if (port === undefined || !declaration || !interfaceOf(scope.design, declaration)) continue;
      const all = connectedInterfaces(
        scope,
        values[place] ?? invalid(syntax.at, `the interface port \`${port}\` must be connected`),
      );
      const each = all.length / share.count;
      interfaces.set(port, Number.isInteger(each) ? all.slice(share.place * each, (share.place + 1) * each) : all);
    }
    const child = bodyFor(scope.design, definition, { overrides, below, interfaces }, syntax.at);
    const { module } = child;
    const connections: Connection[] = [];
    const instance: Instance = {
      kind: 'instance',
      module,
      connections,
      ...this.#details(name, module.blackBox ? overrides : new Map()),
    };
    this.#connecting.push(() => {
      for (const [place, value] of values.entries()) {
        const key = unit.ports[place].name ?? '';
        const outer = interfaces.get(key);
        const bound = (): Connection[] =>
          outer ? this.#members(child, key, outer) : this.#port(child, place, value, share);
        connections.push(...body.accesses.of('continuous', bound));
      }
      body.module.parts.push(instance);
    });
    return { kind: 'scope', scope: child.scope, reach: (inner, at) => this.#reach(instance, child, inner, at) };
  }

  #port(child: ModuleBody, place: number, value: Syntax.Expression | undefined, share: Share): Connection[] {
    const port = child.portsByPlace[place];
    if (port && value) return [bindConnection(this.scope, port, value, share)];
    const actual = port && child.defaultFor(port);
    return port && actual ? [{ at: this.syntax.at, port, actual }] : [];
  }

  #members(child: ModuleBody, key: string, outer: readonly Named[]): Connection[] {
    const { at } = this.syntax;
    const signals = outer.map((named) => signalsOf(named, at));
    return (child.memberPorts.get(key) ?? []).map((port) => {
      const actual = partOf(signals[port.element][port.signal], port.part, at);
      if (port.direction !== 'output') this.body.accesses.read(actual);
      return { at, port, actual: port.direction === 'input' ? actual : noteWrite(this.scope, actual, true) };
    });
  }

  /** A signal inside an instance gets an output port of its own, and a wire here. */
  #reach(instance: Instance, child: ModuleBody, inner: Variable, at: Position): Variable {
    if (child.module.blackBox) invalid(at, `\`${child.module.name}\` is a black box, so nothing inside it can be read`);
    const port: Port = child.expose(inner);
    const known = instance.connections.find((connection) => connection.port === port)?.actual;
    if (known?.kind === 'variable') return known.variable;
    const variable = newVariable(`${instance.name}.${inner.name}`, at, inner.type, { netType: 'wire', invented: true });
    this.body.addReached(variable);
    instance.connections.push({ at, port, actual: referenceTo(variable, at) });
    return variable;
  }
}
