/** Tells the nodes that can store a value from those that only compute one. */
import type { Node } from '../ir/core/nodes.js';

/** Whether the outputs of a node may come from stored state. */
export function mayHoldState(node: Node): boolean {
  switch (node.kind) {
    case 'flipflop':
    case 'instance':
    case 'read':
      return true;
    case 'operator':
    case 'assign':
    case 'if':
    case 'switch':
    case 'process':
    case 'fallback':
    case 'write':
    case 'tristate':
    case 'assertion':
      return false;
  }
}
