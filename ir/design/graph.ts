import { Graph } from '@dagrejs/graphlib';
import { forEachRead, forEachWrite, type Node } from '../core/nodes.js';
import type { Memory } from '../memory.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { unhandled } from '../support/exhaustive.js';

/** Node ids are `signal:ID`, `operator:ID`, `statement:INDEX`, `cell:INDEX` and `memory:INDEX`; labels are the objects. */
export function toGraph(netlist: RtlNetlist): Graph<unknown, RtlSignal | Node | Memory, unknown> {
  const graph = new Graph<unknown, RtlSignal | Node | Memory, unknown>();
  const addSignal = (signal: RtlSignal): string => {
    const id = `signal:${netlist.own(signal).id}`;
    graph.setNode(id, signal);
    return id;
  };
  const addNode = (id: string, node: Node): void => {
    graph.setNode(id, node);
    forEachRead(node, (signal) => graph.setEdge(addSignal(signal), id));
    forEachWrite(node, (signal) => graph.setEdge(id, addSignal(signal)));
  };
  const memoryIds = new Map(netlist.memories.map((memory, index) => [memory, `memory:${index}`]));
  for (const [memory, id] of memoryIds) graph.setNode(id, memory);
  for (const [index, statement] of netlist.statements.entries()) addNode(`statement:${index}`, statement);
  for (const signal of netlist.signals) {
    addSignal(signal);
    if (signal.operator) addNode(`operator:${signal.id}`, signal.operator);
  }
  for (const [index, cell] of netlist.cells.entries()) {
    const id = `cell:${index}`;
    addNode(id, cell);
    switch (cell.kind) {
      case 'fallback':
        graph.setEdge(id, addSignal(cell.target));
        break;
      case 'read':
        graph.setEdge(`${memoryIds.get(cell.memory)}`, id);
        break;
      case 'write':
        graph.setEdge(id, `${memoryIds.get(cell.memory)}`);
        break;
      case 'flipflop':
      case 'instance':
      case 'tristate':
      case 'assertion':
        break;
      default:
        unhandled(cell);
    }
  }
  return graph;
}
