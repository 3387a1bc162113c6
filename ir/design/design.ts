/** Finds the modules under a top module, and refuses a module that contains itself. */
import { Graph } from '@dagrejs/graphlib';
import type { RtlNetlist } from '../netlist.js';
import { failAt, spanAt } from '../support/diagnostics.js';
import { postOrder } from '../support/walk.js';

/** A top module with all that it instantiates. */
export interface Design {
  readonly top: RtlNetlist;
  /** Children first and the top last, each once. Black boxes are not among them. */
  readonly modules: readonly RtlNetlist[];
}

/** The modules under `top`, with an edge from each to those that it instantiates. The top is node `m0`. */
function hierarchyOf(top: RtlNetlist): Graph<unknown, RtlNetlist, unknown> {
  const graph = new Graph<unknown, RtlNetlist, unknown>();
  const ids = new Map([[top, 'm0']]);
  for (const [parent, parentId] of ids) {
    graph.setNode(parentId, parent);
    for (const { module } of parent.instances) {
      if (module.blackBox) continue;
      const id = ids.get(module) ?? `m${ids.size}`;
      ids.set(module, id);
      graph.setEdge(parentId, id);
    }
  }
  return graph;
}

export function designOf(top: RtlNetlist): Design {
  const hierarchy = hierarchyOf(top);
  const modules = new Set<RtlNetlist>();
  const finish = (id: string): void => {
    const netlist = hierarchy.node(id);
    const cyclic = netlist.instances.find(({ module }) => !module.blackBox && !modules.has(module));
    if (cyclic) {
      const message = `\`${cyclic.module.name}\` contains itself, through the instance \`${cyclic.name}\` in \`${netlist.name}\``;
      failAt(spanAt(cyclic.location), 'recursive-module', message);
    }
    modules.add(netlist);
  };
  postOrder(['m0'], (id) => hierarchy.successors(id) ?? [], finish);
  return { top, modules: [...modules] };
}
