/**
 * Keeps one of the modules that differ in nothing but their names.
 *
 *     left (a) => (y) { y = ~a }; right (a) => (y) { y = ~a }           left (a) => (y) { y = ~a }
 *     left u (…); right v (…)                                     =>    left u (…); left v (…)
 */

import { typeName } from '../../../ir/core/types.js';
import { printNetlist } from '../../../ir/design/print.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import { groupBy } from '../../../ir/support/collections.js';
import { definePass, type Pass } from '../../pass.js';
import { keepsBoundary, sitesByModule } from './sites.js';

/**
 * A text that is equal for equal modules. It is the printed netlist without the module's name, plus what printing
 * leaves out, such as the types inside expressions, the docs, and which modules are instantiated.
 */
function signature(module: RtlNetlist, numberOf: (child: RtlNetlist) => number): string {
  const { signals, instances, memories, doc, attributes, imported, needsRaising } = module;
  const details = signals.map(({ type, doc, lints, declaration: { symbols } }) => [
    typeName(type),
    doc,
    lints,
    symbols && [symbols.name, ...symbols.members.values()],
  ]);
  const text = printNetlist(module);
  const extras = [
    doc,
    [...attributes],
    imported,
    needsRaising,
    module.lints,
    details,
    memories.map((each) => each.doc),
    instances.map((each) => numberOf(each.module)),
  ];
  return JSON.stringify(extras) + text.slice(text.indexOf('\n'));
}

export const mergeModules: Pass = definePass({
  name: 'merge-modules',
  description: 'Keeps one of the modules that are identical but for their names',
  run(netlist, { design }) {
    if (netlist !== design.top) return false;
    const sites = sitesByModule(design);
    const numbers = new Map([...sites.keys()].map((module, index) => [module, index]));
    const inner = design.modules.filter(
      (module) => module !== netlist && !keepsBoundary(module, sites.get(module) ?? []),
    );
    const outline = ({ ports, signals }: RtlNetlist): string => `${signals.length} ${ports.map(({ name }) => name)}`;
    const candidates = groupBy(inner, outline).filter(({ length }) => length > 1);
    const groups = candidates.flatMap((group) =>
      groupBy(group, (module) => signature(module, (child) => numbers.get(child) ?? -1)),
    );
    for (const [kept, ...others] of groups) {
      for (const other of others) {
        const ports = new Map(other.ports.map((port, index) => [port, kept.ports[index]]));
        for (const [parent, instance] of sites.get(other) ?? []) {
          const connections = instance.connections.map((each) => ({
            ...each,
            port: ports.get(each.port) ?? each.port,
          }));
          parent.replaceCell(instance, { ...instance, module: kept, connections });
        }
      }
    }
    return groups.some(({ length }) => length > 1);
  },
});
