/**
 * Refuses a design in which a `z` would be lost. A cell or a port that reads a floating bus gives `x` in the IR, but
 * Verilog passes the `z` on. So in
 *
 *     assign y = s ? bus : 0;  assign y = e ? d : 1'bz;
 *
 * the first driver would count as always on, and the second would never be seen.
 */
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { failAt } from '../../ir/support/diagnostics.js';
import { postOrder } from '../../ir/support/walk.js';
import { type Bit, floating } from './bit.js';
import type { Buses } from './buses.js';
import { type Carrier, carriersOf, type Path } from './carriers.js';
import { Cell } from './cell.js';
import { choiceAt } from './choices.js';
import { spansOfDriver } from './conflicts.js';
import { Floating } from './floating.js';
import type { InstanceImport } from './instances.js';
import type { Names } from './names.js';
import type { Module } from './parse.js';
import type { Drive, Driver, Wiring } from './wiring.js';

/** What the import of a module has found out. */
interface Imported {
  readonly module: Module;
  readonly wiring: Wiring;
  readonly names: Names;
  readonly buses: Buses;
  readonly instances: readonly InstanceImport[];
}

/**
 * A vertex of the graph that the check searches: a bit of a module, or a path through one of its cells. All instances
 * of the module share it.
 */
interface Vertex {
  readonly scope: Scope;
  readonly at: Bit | Path;
}

/** A port of a module that has a body. */
interface Port {
  readonly scope: Scope;
  readonly signal: RtlSignal;
  readonly bits: readonly Bit[];
  /** For an input, what each instance connects to it. */
  readonly sources: { readonly scope: Scope; readonly bits: readonly Bit[] }[];
}

function belongsTo(carrier: Carrier, { owner }: Driver): boolean {
  switch (carrier.kind) {
    case 'choice':
      return carrier.cell === owner;
    case 'storage':
      return carrier.storage.cell === owner;
    case 'word':
      return carrier.ports.cell === owner;
    case 'memory':
      return carrier.ports.some(({ cell }) => cell === owner);
  }
}

/** One module. Its indexes are built on demand, since few designs have a net that needs them. */
class Scope {
  /** The port behind each driver that is an input of this module, or an output or inout of a child. */
  readonly ports = new Map<Driver, Port>();
  /** The bits of bus ports that this module or one below it can drive. */
  readonly driven = new Set<Bit>();
  readonly #vertices = new Map<Bit | Path, Vertex>();
  #drives: Map<Bit, Drive[]> | undefined;
  #paths: Map<Bit, { readonly carrier: Carrier; readonly path: Path }[]> | undefined;
  #floats: Floating | undefined;

  constructor(readonly imported: Imported) {}

  vertex(at: Bit | Path): Vertex {
    const vertex = this.#vertices.get(at) ?? { scope: this, at };
    this.#vertices.set(at, vertex);
    return vertex;
  }

  /** The drivers in the source. `Wiring` has since put buses and marked wires in their place. */
  drivesOf(bit: Bit): readonly Drive[] {
    if (!this.#drives) {
      this.#drives = new Map();
      for (const driver of this.imported.wiring.drivers.filter(({ owner }) => owner)) {
        for (const [offset, each] of driver.bits.entries()) appendTo(this.#drives, each, { driver, offset });
      }
    }
    return bit < 0 ? [] : (this.#drives.get(bit) ?? []);
  }

  /** The path through a cell that ends in a driver's bit. */
  #pathsTo({ driver, offset }: Drive): Path[] {
    if (!this.#paths) {
      this.#paths = new Map();
      for (const carrier of carriersOf(this.imported.module)) {
        for (const path of carrier.paths) for (const bit of path.outputs) appendTo(this.#paths, bit, { carrier, path });
      }
    }
    const ends = this.#paths.get(driver.bits[offset]) ?? [];
    return ends.filter(({ carrier }) => belongsTo(carrier, driver)).map(({ path }) => path);
  }

  /** A multiplexer is switched as a whole, but some of its bits may have no `z` among their inputs. */
  #releases(drive: Drive): boolean {
    this.#floats ??= new Floating(this.imported.module);
    return choiceAt(drive)?.values.some((bit) => bit === floating || this.#floats?.sourceOf(bit)) ?? false;
  }

  /** Whether the driver is always enabled in the IR. A bus port of a child can have such bits too. */
  isAlwaysOn(drive: Drive): boolean {
    const { driver, offset } = drive;
    if (driver.strength === 'switched') return !this.#releases(drive);
    const port = this.ports.get(driver);
    if (driver.strength !== 'joined' || !port) return driver.strength === 'always';
    return port.scope.imported.buses.isCopy(port.bits[offset], port.signal, offset);
  }

  /** False for the outside of an inout, which the module above judges, and for a port that a child only reads. */
  canDrive(drive: Drive): boolean {
    const { driver, offset } = drive;
    if (driver.strength !== 'joined' || this.isAlwaysOn(drive)) return true;
    const port = this.ports.get(driver);
    return port ? port.scope.driven.has(port.bits[offset]) : driver.owner instanceof Cell;
  }

  /** What a driver that is always on can take its value from unchanged. */
  sourcesOf(drive: Drive): Vertex[] {
    const { driver, offset } = drive;
    const port = this.ports.get(driver);
    if (!port) return this.#pathsTo(drive).map((path) => this.vertex(path));
    if (port.scope !== this) return [port.scope.vertex(port.bits[offset])];
    return port.sources.map(({ scope, bits }) => scope.vertex(bits[offset] ?? floating));
  }
}

function sourcesOf({ scope, at }: Vertex): Vertex[] {
  if (typeof at !== 'number') return at.inputs.map((bit) => scope.vertex(bit));
  return scope.drivesOf(at).flatMap((drive) => (scope.isAlwaysOn(drive) ? scope.sourcesOf(drive) : []));
}

function floats({ scope, at }: Vertex): boolean {
  if (typeof at !== 'number') return false;
  if (at < 0) return at === floating;
  const drives = scope.drivesOf(at);
  if (drives.length === 0) return !scope.imported.names.initialValue([at]);
  return !drives.some((drive) => scope.isAlwaysOn(drive));
}

export class LostZCheck {
  readonly #scopes: Scope[] = [];
  readonly #ports = new Map<RtlSignal, Port>();
  /** The vertices that cannot float. */
  readonly #cleared = new Set<Vertex>();
  /** The bits of bus ports whose drivers have been checked. */
  readonly #entered = new Set<Vertex>();

  /** Records a module, after its children. */
  add(imported: Imported): void {
    const { module, wiring, names, instances } = imported;
    const scope = new Scope(imported);
    this.#scopes.push(scope);
    for (const { port: signal, bits, driver } of instances.flatMap(({ links }) => links)) {
      const port = this.#ports.get(signal);
      if (port && driver) scope.ports.set(driver, port);
      else port?.sources.push({ scope, bits });
    }
    const inputs = new Map(wiring.drivers.filter(({ logic }) => !logic).map((driver) => [driver.owner, driver]));
    for (const net of module.nets.filter(({ direction }) => direction)) {
      const port: Port = { scope, signal: names.portOf(net), bits: net.bits, sources: [] };
      this.#ports.set(port.signal, port);
      const driver = inputs.get(net);
      if (driver && net.direction === 'input') scope.ports.set(driver, port);
      if (!port.signal.bus) continue;
      for (const bit of net.bits) if (scope.drivesOf(bit).some((drive) => scope.canDrive(drive))) scope.driven.add(bit);
    }
  }

  /** Comes after the top is recorded, since a `z` can also come from the module above. */
  run(): void {
    for (const scope of this.#scopes) {
      const { module, wiring, names } = scope.imported;
      for (const [bit, all] of wiring.shared) {
        const drives = all.filter((drive) => scope.canDrive(drive));
        const passing = drives.length > 1 ? drives.find((drive) => this.#losesZ(scope, drive)) : undefined;
        if (!passing) continue;
        const other = drives[drives[0] === passing ? 1 : 0];
        failAt(
          [
            ...spansOfDriver(passing.driver, module, names, 'this can pass on a `z`'),
            ...spansOfDriver(other.driver, module, names, 'the other driver'),
          ],
          'unsupported',
          `${names.describe(bit)} has several drivers, and one passes on the \`z\` of another net, which rtlc reads as \`x\``,
          "give that driver an enable of its own, as in `enable ? value : 1'bz`",
        );
      }
    }
  }

  /** Whether a driver is always on although its value can be `z`, or is a bus port with such a driver behind it. */
  #losesZ(outer: Scope, first: Drive): boolean {
    let found = false;
    const visit = (vertex: Vertex): void => {
      found ||= floats(vertex);
    };
    const check = (scope: Scope, drive: Drive): Vertex[] => {
      const port = scope.ports.get(drive.driver);
      if (!scope.isAlwaysOn(drive)) return port ? [port.scope.vertex(port.bits[drive.offset])] : [];
      postOrder(scope.sourcesOf(drive), sourcesOf, visit, this.#cleared);
      return [];
    };
    const checkAll = ({ scope, at }: Vertex): Vertex[] =>
      typeof at === 'number' ? scope.drivesOf(at).flatMap((drive) => check(scope, drive)) : [];
    postOrder(check(outer, first), checkAll, () => {}, this.#entered);
    return found;
  }
}
