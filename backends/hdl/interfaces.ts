/** Chooses the names that are visible outside a module: those of modules, ports and parameters. */
import type { Instance, Parameter } from '../../ir/core/cells.js';
import { singleBitVector } from '../../ir/core/declaration.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { failAt, spanAt } from '../../ir/support/diagnostics.js';
import type { SourceLocation } from '../../ir/support/location.js';
import type { Context } from '../options.js';
import { plainNet } from './build.js';
import type { Dialect } from './dialect.js';
import { NameScope } from './names.js';
import type { Interface, Net } from './syntax.js';
import type { Values } from './values.js';

export interface Declared {
  readonly module: Interface;
  /** In order, without those of width 0. */
  readonly ports: ReadonlyMap<RtlSignal, Net>;
  /** The names inside the module. */
  readonly scope: NameScope;
}

export class Interfaces {
  readonly #context: Context;
  readonly #dialect: Dialect;
  readonly #names = new Map<RtlNetlist, { name: string }>();
  /** By the name of a black box, its ports that are vectors in any of its instances. */
  readonly #vectors = new Map<string, Set<string>>();
  readonly #declared = new Map<RtlNetlist, Declared>();

  constructor(context: Context, dialect: Dialect) {
    this.#context = context;
    this.#dialect = dialect;
    const { top, modules } = context.design;
    const scope = new NameScope(dialect.names);
    // A black box is bound by its name to a definition elsewhere, so its name is reserved first and never changes.
    const spelled = new Map<string, string>();
    for (const { module, location } of modules.flatMap(({ instances }) => instances)) {
      if (!module.blackBox || this.#names.has(module)) continue;
      const name = spelled.get(module.name) ?? this.#verbatim(module.name, scope, location);
      spelled.set(module.name, name);
      this.#names.set(module, { name });
      const vectors = this.#vectors.get(module.name) ?? new Set<string>();
      for (const port of module.ports)
        if (port.width > 1 || port.attributes.get(singleBitVector)) vectors.add(port.name);
      this.#vectors.set(module.name, vectors);
    }
    const own = [top, ...modules.filter((each) => each !== top)].map(
      (netlist) => [netlist, { name: netlist.name }] as const,
    );
    for (const [netlist, named] of own) this.#names.set(netlist, named);
    scope.claimAll(own.map(([, named]) => named));
    this.#noteChange('module', top, own[0][1].name);
  }

  #verbatim(name: string, scope: NameScope, location: SourceLocation | undefined): string {
    const spelled = this.#dialect.names.verbatim(name, scope.has(name));
    scope.reserve(name);
    if (spelled !== undefined) return spelled;
    const message = `${this.#dialect.language} cannot spell ${JSON.stringify(name)}, and the names of a black box must not change`;
    failAt(spanAt(location), 'name', message, 'use printable ASCII characters without spaces');
  }

  #noteChange(kind: string, { name, location }: RtlNetlist | RtlSignal, spelled: string): void {
    if (name === spelled) return;
    const message = `the ${kind} \`${name}\` is named \`${spelled}\` in ${this.#dialect.language}`;
    this.#context.report({ level: 'note', code: 'renamed', message, spans: spanAt(location) });
  }

  /** Names a module and its ports. */
  declare(netlist: RtlNetlist, values: Values): Declared {
    const name = this.#names.get(netlist)?.name ?? netlist.name;
    const scope = new NameScope(this.#dialect.names);
    const isTop = netlist === this.#context.design.top;
    const ports = new Map(netlist.ports.filter(({ width }) => width > 0).map((port) => [port, values.net(port)]));
    const nearby = [name, ...netlist.instances.flatMap(({ module }) => (module.blackBox ? [module.name] : []))];
    // Where a port may share the name of a module, the ports of the top keep theirs.
    if (!isTop || !this.#dialect.names.caseSensitive) for (const each of nearby) scope.reserve(each);
    scope.claimAll([...ports.values()]);
    for (const each of nearby) scope.reserve(each);
    if (isTop) for (const [port, net] of ports) this.#noteChange('port', port, net.name);
    const declared = { module: { name, ports: [...ports.values()], blackBox: false }, ports, scope };
    this.#declared.set(netlist, declared);
    return declared;
  }

  /** Records the final port nets of a module, so that its parents connect to them. */
  replacePorts(netlist: RtlNetlist, nets: readonly Net[]): void {
    const { module, ports, scope } = this.of(netlist);
    const replaced = new Map([...ports.keys()].map((port, index) => [port, nets[index]]));
    this.#declared.set(netlist, { module: { ...module, ports: nets }, ports: replaced, scope });
  }

  /** The interface of a black box, or of a module that has been declared. */
  of(netlist: RtlNetlist): Declared {
    const existing = this.#declared.get(netlist);
    if (existing) return existing;
    const scope = new NameScope(this.#dialect.names);
    const ports = new Map<RtlSignal, Net>();
    for (const port of netlist.ports.filter(({ width }) => width > 0)) {
      const net = plainNet(this.#verbatim(port.name, scope, port.location), port.type, 'outside');
      const marked = port.width === 1 && this.#vectors.get(netlist.name)?.has(port.name);
      const attributes = marked ? new Map([[singleBitVector, true]]) : net.attributes;
      ports.set(port, { ...net, direction: port.direction, attributes });
    }
    const name = this.#names.get(netlist)?.name ?? netlist.name;
    const declared = { module: { name, ports: [...ports.values()], blackBox: true }, ports, scope };
    this.#declared.set(netlist, declared);
    return declared;
  }

  parametersOf({ module, parameters, location }: Instance): [string, Parameter][] {
    if (parameters.size === 0) return [];
    const scope = new NameScope(this.#dialect.names);
    for (const { name } of module.ports) scope.reserve(name);
    return [...parameters].map(([name, value]) => [this.#verbatim(name, scope, location), value]);
  }
}
