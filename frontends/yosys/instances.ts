/** Turns a cell whose type is a module or a black box into an instance. */
import type { Connection, Parameter } from '../../ir/core/cells.js';
import { cast } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/support/suggest.js';
import type { BlackBoxes, PortShape } from '../black-boxes.js';
import type { Bit } from './bit.js';
import type { Buses } from './buses.js';
import type { Cell } from './cell.js';
import type { Details, Names } from './names.js';
import { attributesFrom, digitsOf, parameterFrom, plainName, type Values } from './values.js';
import type { Driver, Wiring } from './wiring.js';

/** What an instance refers to. */
export type Target =
  | { readonly kind: 'module'; readonly netlist: RtlNetlist; readonly defaults: Values }
  | {
      readonly kind: 'black-box';
      readonly name: string;
      readonly ports: readonly PortShape[];
      /** Those that Yosys has moved from the instance into the module. */
      readonly parameters: Values;
    };

/** What a cell type stands for, if the netlist defines a module of that name. */
export type TargetOf = (type: string) => Target | undefined;

const runHierarchy = 'run `hierarchy` in Yosys before `write_json`';

/** What each port connects to, by its name. Before `hierarchy` has run, `$1` stands for the first port. */
function connectionsOf(cell: Cell, ports: readonly { readonly name: string }[]): Map<string, readonly Bit[]> {
  const known = new Set(ports.map(({ name }) => name));
  const entries = Object.entries(cell.ports).map(([key, bits]) => {
    const name = (/^\$\d+$/.test(key) ? ports[Number(key.slice(1)) - 1]?.name : undefined) ?? plainName(key);
    if (!known.has(name))
      cell.unsupported(`${cell} connects \`${name}\`, which is no port of it`, suggest(name, known));
    return [name, bits] as const;
  });
  return new Map(entries);
}

function parametersOf(cell: Cell, target: Target): Map<string, Parameter> {
  const parameters = new Map<string, Parameter>();
  const given = target.kind === 'black-box' ? { ...target.parameters, ...cell.parameters } : cell.parameters;
  for (const [key, value] of Object.entries(given)) {
    if (target.kind === 'module') {
      const usual = Object.hasOwn(target.defaults, key) ? target.defaults[key] : undefined;
      if (usual !== undefined && (digitsOf(usual) ?? usual) === (digitsOf(value) ?? value)) continue;
      cell.unsupported(`${cell} sets the parameter \`${plainName(key)}\`, which has not been applied`, runHierarchy);
    }
    if (/^\$\d+$/.test(key)) cell.unsupported(`${cell} sets parameters by position`, 'set them by name');
    parameters.set(plainName(key), parameterFrom(value));
  }
  return parameters;
}

interface Link {
  readonly port: RtlSignal;
  readonly bits: readonly Bit[];
  readonly driver: Driver | undefined;
  connection?: Connection;
}

export class InstanceImport {
  readonly #module: RtlNetlist;
  readonly #parameters: Map<string, Parameter>;
  readonly links: Link[] = [];

  constructor(
    private readonly cell: Cell,
    private readonly name: string,
    target: Target,
    blackBoxes: BlackBoxes,
    private readonly wiring: Wiring,
  ) {
    this.#parameters = parametersOf(cell, target);
    const connected = connectionsOf(cell, target.kind === 'module' ? target.netlist.ports : target.ports);
    const widths = new Map([...connected].map(([port, bits]) => [port, bits.length]));
    this.#module =
      target.kind === 'module' ? target.netlist : blackBoxes.for(target.name, target.ports, widths, cell.location);
    for (const port of this.#module.ports) {
      const bits = connected.get(port.name) ?? [];
      // An open input of a black box may have a default; that of any other module reads `x`.
      if (port.width === 0 || (bits.length === 0 && (port.direction !== 'input' || this.#module.blackBox))) continue;
      if (bits.length > 0 && bits.length !== port.width) {
        cell.unsupported(`${cell} connects ${bits.length} bits to ${port}, which has ${port.width}`, runHierarchy);
      }
      const driver =
        port.direction === 'input' ? undefined : wiring.addDriver(bits, cell, port.bus ? 'joined' : 'always');
      this.links.push({ port, bits, driver });
    }
  }

  get inputs(): (readonly Bit[])[] {
    return this.links.filter(({ driver }) => !driver).map(({ bits }) => bits);
  }

  /** Is called for every instance before any {@link declare}, so that buses choose their names first. */
  declareBuses(buses: Buses): void {
    for (const link of this.links) {
      const { port, bits } = link;
      if (!port.bus) continue;
      const place = buses.placeFor(bits);
      if (!place) {
        const message = `the bidirectional or tri-state port ${port} of \`${this.name}\` joins bits of several vectors`;
        this.cell.unsupported(message, 'connect it to one vector, or to one slice of a vector');
      }
      link.connection = { port, signal: place.target, offset: place.offset };
    }
  }

  declare(names: Names): void {
    for (const link of this.links) {
      const { port, bits, driver } = link;
      if (!driver || port.bus) continue;
      const signal = names.wireFor(bits, port.type, this.#detailsFor(port));
      driver.signal = cast(signal, false);
      link.connection = { port, signal, offset: 0 };
    }
  }

  connect(): void {
    const { cell, name, wiring } = this;
    const input = ({ port, bits }: Link): RtlSignal =>
      bits.length > 0
        ? cast(wiring.read(bits), port.type.signed)
        : wiring.netlist.addWire(port.type, this.#detailsFor(port));
    const connections = this.links.map(
      (link) => link.connection ?? { port: link.port, signal: input(link), offset: 0 },
    );
    wiring.netlist.addCell({
      kind: 'instance',
      name,
      module: this.#module,
      connections,
      parameters: this.#parameters,
      attributes: attributesFrom(cell.attributes),
      location: cell.location,
    });
  }

  #detailsFor(port: RtlSignal): Details {
    return { name: `${this.name}_${port.name}`, invented: true, location: this.cell.location };
  }
}
