/** Graph walks that do not recurse, so that a deep design cannot overflow the call stack. */

import type { RtlSignal } from '../signal.js';
import type { Table } from './collections.js';

export type Successors<T> = (node: T) => readonly T[];

/**
 * Calls `visit` on everything reachable from `roots`, each node after its successors unless a cycle prevents it.
 * Nodes in `seen` are skipped, and visited ones are added to it.
 */
export function postOrder<T>(
  roots: Iterable<T>,
  successors: Successors<T>,
  visit: (node: T) => void,
  seen: { has(node: T): boolean; add(node: T): unknown } = new Set(),
): void {
  const nodes: T[] = [];
  const lists: (readonly T[])[] = [];
  const positions: number[] = [];
  const enter = (node: T): void => {
    if (seen.has(node)) return;
    seen.add(node);
    nodes.push(node);
    lists.push(successors(node));
    positions.push(0);
  };
  for (const root of roots) {
    enter(root);
    while (nodes.length > 0) {
      const top = nodes.length - 1;
      if (positions[top] < lists[top].length) {
        enter(lists[top][positions[top]++]);
        continue;
      }
      const node = nodes[top];
      nodes.pop();
      lists.pop();
      positions.pop();
      visit(node);
    }
  }
}

/** The roots and all that can be reached from them. */
export function reachable<T>(roots: Iterable<T>, successors: Successors<T>): Set<T> {
  const reached = new Set<T>();
  postOrder(roots, successors, () => {}, reached);
  return reached;
}

/**
 * The strongly connected components reachable from `roots`, each after all that it can reach (Tarjan).
 * `places` is an empty table, for the place of each node on the stack until its component is complete.
 */
export function stronglyConnected<T>(
  roots: Iterable<T>,
  successors: Successors<T>,
  places: Table<T, number> = new Map(),
): T[][] {
  const finished = 2 ** 30 - 1;
  const components: T[][] = [];
  const open: T[] = [];
  const path: { readonly place: number; readonly next: readonly T[]; position: number; lowest: number }[] = [];
  const enter = (node: T): void => {
    places.set(node, open.length);
    path.push({ place: open.length, next: successors(node), position: 0, lowest: open.length });
    open.push(node);
  };
  for (const root of roots) {
    if (places.get(root) === undefined) enter(root);
    while (path.length > 0) {
      const frame = path[path.length - 1];
      if (frame.position < frame.next.length) {
        const successor = frame.next[frame.position++];
        const place = places.get(successor);
        if (place === undefined) enter(successor);
        else frame.lowest = Math.min(frame.lowest, place);
        continue;
      }
      path.pop();
      if (frame.lowest === frame.place) {
        const component = open.splice(frame.place);
        for (const member of component) places.set(member, finished);
        components.push(component);
      } else {
        const parent = path[path.length - 1];
        parent.lowest = Math.min(parent.lowest, frame.lowest);
      }
    }
  }
  return components;
}

const none: readonly RtlSignal[] = [];

/** The operands behind a computed signal; nothing for any other. */
export function operandsOf(signal: RtlSignal): readonly RtlSignal[] {
  return signal.operator ? signal.operator.operands : none;
}
