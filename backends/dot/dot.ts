/** The `dot` back end, which draws a module's logic or the hierarchy for Graphviz. */
import type { Design } from '../../ir/design/design.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { appendTo } from '../../ir/support/collections.js';
import { type Backend, defineBackend } from '../backend.js';
import { colours, Drawing, filled, label } from './drawing.js';
import { drawLogic } from './logic.js';

const mostNames = 4;

/** Draws each module once. A node for each instance could make the picture exponentially large. */
function drawHierarchy({ top, modules }: Design): string {
  const drawing = new Drawing();
  const nodes = new Map<RtlNetlist | string, string>();
  const nodeOf = (module: RtlNetlist): string => {
    // Black boxes of one name are one module.
    const key = module.blackBox ? module.name : module;
    const look = module.blackBox ? 'shape=box, style=dashed' : filled('box', colours.module);
    const node = nodes.get(key) ?? drawing.node(look, label(module.name));
    nodes.set(key, node);
    return node;
  };
  for (const module of modules.toReversed()) {
    const parent = nodeOf(module);
    const children = new Map<string, string[]>();
    for (const instance of module.instances) appendTo(children, nodeOf(instance.module), instance.name);
    for (const [child, names] of children) {
      const shown = names.length > mostNames ? [names[0], `and ${names.length - 1} more`] : names;
      drawing.edge(parent, child, label(...shown.map((name) => ` ${name} `)));
    }
  }
  return drawing.print(top.name, 'TB');
}

/** A picture for Graphviz: of the top module's logic, or of the hierarchy. */
export const dot: Backend = defineBackend({
  name: 'dot',
  extensions: ['.dot'],
  emit: (design, { options }) => (options.hierarchy ? drawHierarchy(design) : drawLogic(design.top)),
});
