/** Copies the contents of one netlist into another, and copies whole designs. */
import type { Cell } from '../core/cells.js';
import type { Declaration } from '../core/declaration.js';
import { mapCell, mapStatement, type SignalMap } from '../core/nodes.js';
import { rebuild, writtenAt } from '../logic/expressions.js';
import { Memory } from '../memory.js';
import { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { designOf } from './design.js';

/** A declaration's details, without those that refer to other nodes. */
export function detailsOf({ declaration }: RtlSignal): Declaration {
  return { ...declaration, register: undefined, fallback: undefined };
}

export interface CopyRules {
  /** The details of a declared signal's copy. */
  details(signal: RtlSignal): Partial<Declaration>;
  /** The name of a memory's or an instance's copy. */
  label(name: string): string;
  /** What a copied instance instantiates. It has the same ports in the same order. */
  module(module: RtlNetlist): RtlNetlist;
}

/** Adds a copy of all that `source` holds to `target`, and returns the map from its signals to their copies. */
export function copyInto(target: RtlNetlist, source: RtlNetlist, rules: CopyRules): SignalMap {
  const { statements } = source;
  const copies = new Array<RtlSignal>(source.idLimit);
  const copyOf: SignalMap = (signal) => (signal.constant ? target.own(signal) : copies[signal.id]);
  // Operands are older than their results, and copying in that order keeps commutative operands as they are.
  for (const signal of source.signals) {
    if (signal.operator) copies[signal.id] = rebuild(signal.operator, signal.operator.operands.map(copyOf));
    else if (signal.isRegister()) {
      const copy = target.addRegister(signal.type, rules.details(signal));
      copies[signal.id] = copy;
      copies[signal.next.id] = copy.next;
    } else if (!signal.register) copies[signal.id] = target.addWire(signal.type, rules.details(signal));
  }
  for (const [result, location] of source.comparisons)
    if (source.hasSignal(result)) writtenAt(copies[result.id], location);
  // Sensitivity lists name visible results.
  for (const { id, hidden } of source.signals) if (!hidden) copies[id].hidden = false;
  const memories = new Map(
    source.memories.map((old) => [old, new Memory(target, rules.label(old.name), old.type, old.depth, old)]),
  );
  const portCopies = new Map<RtlNetlist, Map<RtlSignal, RtlSignal>>();
  const rebind = (cell: Cell): Cell => {
    switch (cell.kind) {
      case 'read':
      case 'write':
        return { ...cell, memory: memories.get(cell.memory) ?? cell.memory };
      case 'instance': {
        const module = rules.module(cell.module);
        const ports = portCopies.get(module) ?? new Map(cell.module.ports.map((port, at) => [port, module.ports[at]]));
        portCopies.set(module, ports);
        const connections = cell.connections.map((each) => ({ ...each, port: ports.get(each.port) ?? each.port }));
        return { ...cell, name: rules.label(cell.name), module, connections };
      }
      case 'flipflop':
      case 'fallback':
      case 'tristate':
      case 'assertion':
        return cell;
    }
  };
  for (const cell of source.cells) target.addCell(rebind(mapCell(cell, copyOf, copyOf)));
  for (const statement of statements) target.addStatement(mapStatement(statement, copyOf, copyOf));
  return copyOf;
}

/** A netlist with the name and other particulars of `source`, and nothing in it. */
function emptyLike(source: RtlNetlist): RtlNetlist {
  const { name, blackBox, doc, attributes, lints, location, imported, needsRaising, trimsRegisters } = source;
  return Object.assign(new RtlNetlist(name, { blackBox }), {
    doc,
    attributes,
    lints,
    location,
    imported,
    needsRaising,
    trimsRegisters,
  });
}

/** A copy of a netlist and of all that it instantiates. Black boxes, which no pass edits, are shared. */
export function copyDesign(top: RtlNetlist): RtlNetlist {
  const copies = new Map<RtlNetlist, RtlNetlist>();
  const module = (source: RtlNetlist): RtlNetlist => copies.get(source) ?? source;
  for (const source of designOf(top).modules) {
    const copy = emptyLike(source);
    copyInto(copy, source, { details: detailsOf, label: (name) => name, module });
    copies.set(source, copy);
  }
  return module(top);
}
