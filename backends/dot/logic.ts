/** Draws one module as a schematic, with its inputs on the left and its outputs on the right. */

import { isWhole, type Statement } from '../../ir/core/statements.js';
import { typeName } from '../../ir/core/types.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { stronglyConnected } from '../../ir/support/walk.js';
import { mayHoldState } from '../stateful.js';
import { type Box, boxOf, memoryBox, valueText } from './boxes.js';
import { colours, Drawing, filled, label } from './drawing.js';

interface End {
  readonly node: string;
  /** The row and side of a table. */
  readonly port?: string;
  /** What this end adds to the attributes of an edge. */
  readonly look?: string;
}

interface Wire {
  readonly signal: RtlSignal;
  readonly from: End;
  readonly to: End;
}

/** The target and value of a statement that does nothing but copy one to the other. */
function copyIn(statement: Statement): readonly [RtlSignal, RtlSignal] | undefined {
  const [first, ...rest] = statement.kind === 'process' ? statement.body : [statement];
  return first?.kind === 'assign' && rest.length === 0 && isWhole(first) ? [first.target, first.value] : undefined;
}

/** Whether the signal is the named output of a register, an instance or a read port. */
function comesFromCell({ name, writers }: RtlSignal): boolean {
  const [driver] = writers ?? [];
  return name !== '' && driver !== undefined && mayHoldState(driver);
}

class Schematic {
  readonly drawing = new Drawing();
  readonly #drivers = new Map<RtlSignal, End[]>();
  readonly #readers = new Map<RtlSignal, End[]>();
  /** The signals that have a node of their own. Any other signal is drawn only as edges. */
  readonly #nodes = new Map<RtlSignal, string>();

  nodeOf(signal: RtlSignal): string {
    const node = this.#nodes.get(signal) ?? this.drawing.node(...this.#look(signal));
    this.#nodes.set(signal, node);
    return node;
  }

  #look(signal: RtlSignal): string[] {
    const { name, type, direction, constant, pull } = signal;
    if (constant) return ['shape=plain', label(valueText(constant, signal))];
    const text = `${name}${type.width === 1 ? '' : ` : ${typeName(type)}`}${pull ? `, pulled ${pull}` : ''}`;
    if (direction) return [filled(direction === 'inout' ? 'hexagon' : 'cds', colours.port), 'height=0.45', label(text)];
    return name || pull ? ['shape=box', 'style=rounded', 'color=gray', label(text)] : ['shape=point', 'width=0.06'];
  }

  copy(target: RtlSignal, value: RtlSignal): void {
    // A wire that only gives a name to a value is drawn between that value and its readers.
    if (target.declaration.label && value.operator && !this.#nodes.has(value))
      this.#nodes.set(value, this.nodeOf(target));
    else appendTo(this.#readers, value, { node: this.nodeOf(target) });
  }

  add({ title, colour, pins, round, results }: Box): void {
    const { drawing } = this;
    const node = round ? drawing.node(filled('ellipse', colour), label(title)) : drawing.table(title, colour, pins);
    for (const [index, { reads, drives, timing }] of pins.entries()) {
      const port = round ? undefined : `:r${index}:${drives ? 'e' : 'w'}`;
      if (drives) appendTo(this.#drivers, drives, { node, port, look: reads && 'dir=both' });
      else if (reads)
        appendTo(this.#readers, reads, { node, port, look: timing ? 'style=dashed, color=gray50' : undefined });
    }
    for (const result of results) appendTo(this.#drivers, result, { node, port: round ? undefined : ':title:e' });
  }

  #wiresOf(signal: RtlSignal): Wire[] {
    const drivers = this.#drivers.get(signal) ?? [];
    const readers = this.#readers.get(signal) ?? [];
    // A register's box bears its name already.
    const named = signal.name && !signal.isRegister() && !signal.register;
    const direct = drivers.length === 1 && !named && !signal.bus && !this.#nodes.has(signal);
    const middle = direct ? drivers[0] : { node: this.nodeOf(signal) };
    const from = signal.isRegister() ? drivers[0] : middle;
    const into = direct ? [] : drivers.map((driver) => ({ signal, from: driver, to: middle }));
    return [...into, ...readers.map((to) => ({ signal, from, to }))];
  }

  /**
   * Draws the edges. Backward edges make a picture hard to read, so the feedback from a cell is cut. Its readers get
   * their edge from a tag that has the signal's name.
   */
  connect(): void {
    const wires = [...new Set([...this.#drivers.keys(), ...this.#readers.keys()])].flatMap((each) =>
      this.#wiresOf(each),
    );
    const successors = new Map<string, string[]>();
    for (const { from, to } of wires) appendTo(successors, from.node, to.node);
    const loops = stronglyConnected(successors.keys(), (node) => successors.get(node) ?? []);
    const loopOf = new Map(loops.flatMap((loop) => loop.map((node) => [node, loop] as const)));
    const tags = new Map<RtlSignal, string>();
    const tagOf = (signal: RtlSignal): string => {
      const tag =
        tags.get(signal) ?? this.drawing.node(filled('cds', colours.state), 'height=0.45', label(signal.name));
      tags.set(signal, tag);
      return tag;
    };
    for (const { signal, from, to } of wires) {
      const feedsBack = loopOf.get(from.node) === loopOf.get(to.node) && to.node !== this.#nodes.get(signal);
      const start = feedsBack && comesFromCell(signal) ? tagOf(signal) : from.node + (from.port ?? '');
      const looks = [from.look, to.look, signal.width > 1 ? 'penwidth=2' : undefined];
      this.drawing.edge(start, to.node + (to.port ?? ''), ...looks.filter((each) => each !== undefined));
    }
  }
}

export function drawLogic(netlist: RtlNetlist): string {
  const schematic = new Schematic();
  const ports = netlist.ports.map((port) => [port, schematic.nodeOf(port)] as const);
  const nodesOf = (inputs: boolean): string[] =>
    ports.filter(([{ direction }]) => (direction === 'input') === inputs).map(([, node]) => node);
  schematic.drawing.rank('source', nodesOf(true));
  schematic.drawing.rank('sink', nodesOf(false));

  const loads = new Map<RtlSignal, RtlSignal>();
  const statements = netlist.statements.filter((statement) => {
    const [target, value] = copyIn(statement) ?? [];
    if (!target || !value) return true;
    if (target.register && target.endpoints.length === 1) loads.set(target, value);
    else schematic.copy(target, value);
    return false;
  });
  const loaded = (next: RtlSignal): RtlSignal | undefined => loads.get(next) ?? (next.writers ? next : undefined);
  const operators = netlist.signals.flatMap(({ operator }) => operator ?? []);
  for (const node of [...netlist.cells, ...statements, ...operators]) {
    const box = boxOf(node, loaded);
    if (box) schematic.add(box);
  }
  for (const memory of netlist.memories) schematic.add(memoryBox(memory));
  schematic.connect();
  return schematic.drawing.print(netlist.name, 'LR');
}
