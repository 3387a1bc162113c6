/**
 * Imports one module, in three phases:
 *
 * 1. Record the driver of every bit.
 * 2. Declare the signals that lie between cells: ports, registers, buses and the outputs of instances and memories.
 * 3. Connect those signals. This builds the logic that they read, on demand.
 *
 * So operators nest directly, with no wires between them, and logic that nothing reads is never built.
 */

import { assignment } from '../../ir/core/statements.js';
import { cast } from '../../ir/logic/expressions.js';
import { RtlNetlist } from '../../ir/netlist.js';
import type { SourceLocation } from '../../ir/support/location.js';
import type { BlackBoxes } from '../black-boxes.js';
import type { Warn } from '../options.js';
import { inferPorts } from './black-boxes.js';
import { Buses, markSwitched } from './buses.js';
import { type Cell, noValues } from './cell.js';
import { dropOrRefuse, rules } from './cell-types.js';
import { checkConflicts } from './conflicts.js';
import { withEnables } from './enables.js';
import { InstanceImport, type Target, type TargetOf } from './instances.js';
import { KeptWires } from './kept.js';
import type { LostZCheck } from './lost-z.js';
import { MemoryImport } from './memories.js';
import { gatherMemories, isMemoryCell } from './memory-cells.js';
import { Names, typeOfNet } from './names.js';
import type { Module } from './parse.js';
import { Registers } from './registers.js';
import { storageOf } from './storage.js';
import { attributesFrom, locationFrom, plainName } from './values.js';
import { Wiring } from './wiring.js';

/** What a module needs from the design around it. */
interface Surroundings {
  readonly targetOf: TargetOf;
  readonly lostZ: LostZCheck;
  readonly blackBoxes: BlackBoxes;
  readonly warn: Warn;
}

/** Yosys sorts things by name. The order of the source is easier to read. */
function inSourceOrder<T>(items: readonly T[], locationOf: (item: T) => SourceLocation | undefined): T[] {
  const lines = items.map((item) => ({ item, line: locationOf(item)?.line ?? Number.MAX_SAFE_INTEGER }));
  return lines.sort((left, right) => left.line - right.line).map(({ item }) => item);
}

/** Invents names for instances and memories that have none in the source. The names differ from all in `taken`. */
function nameInventor(taken: readonly string[]): (base: string) => string {
  const used = new Set(taken);
  const counts = new Map<string, number>();
  return (base) => {
    for (let count = counts.get(base) ?? 0; ; count++) {
      if (used.has(`${base}_${count}`)) continue;
      counts.set(base, count + 1);
      return `${base}_${count}`;
    }
  };
}

function importInstances(cells: readonly Cell[], wiring: Wiring, around: Surroundings): InstanceImport[] {
  const invent = nameInventor(cells.map(({ key }) => plainName(key)));
  const instances = new Map<Cell, InstanceImport>();
  const add = (cell: Cell, target: Target): void => {
    const base = target.kind === 'module' ? target.netlist.name : target.name;
    const name = cell.hidden || cell.key === '' ? invent(base) : plainName(cell.key);
    instances.set(cell, new InstanceImport(cell, name, target, around.blackBoxes, wiring));
  };
  const undefinedCells: Cell[] = [];
  for (const cell of cells) {
    const target = around.targetOf(cell.type);
    if (target) add(cell, target);
    else undefinedCells.push(cell);
  }
  markSwitched(wiring);
  const inferred = inferPorts(undefinedCells, wiring);
  const reported = new Set<string>();
  for (const cell of undefinedCells) {
    const name = plainName(cell.type);
    add(cell, { kind: 'black-box', name, ports: inferred.get(cell.type) ?? [], parameters: noValues });
    if (reported.has(name)) continue;
    reported.add(name);
    const help = 'give its source too, unless it is a primitive of the target';
    around.warn(cell.spans(), 'unknown-module', `\`${name}\` is not defined, so it stays a black box`, help);
  }
  return cells.flatMap((cell) => instances.get(cell) ?? []);
}

/** Drives the outputs, and gives each remaining name a wire. Nothing reads those, so names never block a rewrite. */
function assignNets(wiring: Wiring, names: Names): void {
  const { netlist } = wiring;
  const nets = names.unclaimed.filter((net) => net.direction !== 'input' && net.bits.length > 0);
  // Reading a net can give a name to an undriven wire, or to a wire that breaks a cycle. So all nets are read before
  // any is declared.
  const values = new Map(nets.map((net) => [net, wiring.read(net.bits)]));
  for (const net of inSourceOrder(names.unclaimed, (each) => names.locationOf(each))) {
    const value = values.get(net);
    if (!value) continue;
    const wire = net.direction
      ? names.portOf(net)
      : netlist.addWire(typeOfNet(net), { ...names.detailsOf(net), label: true });
    netlist.addStatement(assignment(wire, cast(value, wire.type.signed), wire.location));
  }
}

export function importModule(parsed: Module, name: string, around: Surroundings): RtlNetlist {
  const isInstance = ({ type }: Cell): boolean =>
    type[0] !== '$' || (!rules.has(type) && around.targetOf(type) !== undefined);
  const { module, storages } = withEnables(parsed, isInstance);
  const { json, origin } = module.definition;
  const netlist = new RtlNetlist(name);
  netlist.imported = true;
  netlist.location = locationFrom(json.attributes ?? noValues, origin.fileName);
  netlist.attributes = attributesFrom(json.attributes ?? noValues);
  const names = new Names(module, netlist);
  const wiring = new Wiring(module, netlist, names);
  const registers = new Registers(wiring, names);
  const buses = new Buses(module, wiring, names);

  const ports = module.nets.filter((net) => net.direction);
  const portDrivers = ports.map((net) =>
    net.direction === 'output'
      ? undefined
      : wiring.addDriver(net.bits, net, net.direction === 'input' ? 'always' : 'joined'),
  );
  const others: Cell[] = [];
  for (const cell of module.cells) {
    const rule = rules.get(cell.type);
    if (rule) wiring.addLogic(cell, rule);
    else others.push(cell);
  }
  const memoryCells: Cell[] = [];
  const instanceCells: Cell[] = [];
  for (const cell of inSourceOrder(others, ({ location }) => location)) {
    const storage = storageOf(cell);
    if (storage) for (const each of storages.get(cell) ?? [storage]) registers.add(each);
    else if (isMemoryCell(cell)) memoryCells.push(cell);
    else if (isInstance(cell)) instanceCells.push(cell);
    else dropOrRefuse(cell, around.warn);
  }
  const gathered = gatherMemories(module, memoryCells);
  const invent = nameInventor(gathered.map((memory) => memory.name));
  const memories = gathered.map((memory) => {
    const label = memory.hidden ? invent(memory.writes.length > 0 ? 'ram' : 'rom') : memory.name;
    const location = locationFrom(memory.attributes, origin.fileName) ?? netlist.location;
    return new MemoryImport(memory, label, location, wiring, registers);
  });
  const instances = importInstances(instanceCells, wiring, around);
  checkConflicts(module, wiring, names, memoryCells.concat(instanceCells), around.warn);
  buses.plan([...instances.flatMap(({ inputs }) => inputs), ...names.unclaimedMarked.map(({ bits }) => bits)]);
  registers.plan((bit) => buses.has(bit));

  for (const [index, net] of ports.entries()) {
    const port = registers.declarePort(net) ?? netlist.addWire(typeOfNet(net), names.detailsOf(net));
    names.setPort(net, port);
    const driver = portDrivers[index];
    if (driver) driver.signal = cast(port, false);
  }
  buses.declarePorts();
  for (const instance of instances) instance.declareBuses(buses);
  buses.declare();
  registers.declare();
  for (const part of [...memories, ...instances]) part.declare(names);
  const kept = new KeptWires(wiring, names);
  kept.declare();

  for (const part of [buses, registers, ...memories, ...instances, kept]) part.connect();
  assignNets(wiring, names);
  around.lostZ.add({ module, wiring, names, buses, instances });
  return netlist;
}
