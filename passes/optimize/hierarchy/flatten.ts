/**
 * Replaces instances by the contents of their modules. Black boxes stay. So do instances and modules that have a mark
 * such as `keep_hierarchy`.
 *
 *     child (a) => (y) { y = a + 1 }           u.a = p; u.y = u.a + 1
 *     child u (a: p, y: q)               =>    q = u.y
 */
import type { Instance } from '../../../ir/core/cells.js';
import { type Declaration, isKept } from '../../../ir/core/declaration.js';
import { isStatement } from '../../../ir/core/nodes.js';
import { assignment } from '../../../ir/core/statements.js';
import { copyInto, detailsOf } from '../../../ir/design/copy.js';
import { importedLevels } from '../../../ir/lints/reporter.js';
import { cast, slice } from '../../../ir/logic/expressions.js';
import { replaceUses } from '../../../ir/logic/substitute.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { failAt, spanAt } from '../../../ir/support/diagnostics.js';
import { unhandled } from '../../../ir/support/exhaustive.js';
import { limits } from '../../../ir/support/limits.js';
import { definePass, type Pass } from '../../pass.js';
import { tidyUp } from '../edits.js';

function isInlined({ module, attributes }: Instance): boolean {
  if (module.blackBox || isKept(module.attributes) || isKept(attributes)) return false;
  // A bus port becomes part of the bus outside, which would leave no net for its mark.
  return !module.ports.some((port) => port.bus && isKept(port.attributes));
}

/** Moves the drivers of the copy of a bus port to the bits of the bus that the port was connected to. */
function joinBus(netlist: RtlNetlist, inner: RtlSignal, outer: RtlSignal, offset: number, instance: Instance): void {
  if (inner.pull && inner.pull !== outer.pull) {
    if (outer.pull || inner.width < outer.width) {
      const message = `\`${instance.name}\` cannot be flattened, since its pull on ${inner} does not suit all of ${outer}`;
      failAt(spanAt(instance.location), 'flatten', message, 'give the instance the attribute `keep_hierarchy`');
    }
    outer.declaration.pull = inner.pull;
  }
  for (const driver of inner.drivers) {
    if (driver.kind === 'operator' || isStatement(driver)) continue;
    switch (driver.kind) {
      case 'tristate': {
        const value = cast(driver.value, driver.value.width === outer.width && outer.type.signed);
        netlist.replaceCell(driver, { ...driver, target: outer, offset: driver.offset + offset, value });
        break;
      }
      case 'instance': {
        const connections = driver.connections.map((each) =>
          each.signal === inner && each.port.direction !== 'input'
            ? { ...each, signal: outer, offset: each.offset + offset }
            : each,
        );
        netlist.replaceCell(driver, { ...driver, connections });
        break;
      }
      case 'flipflop':
      case 'fallback':
      case 'read':
      case 'write':
      case 'assertion':
        break;
      default:
        unhandled(driver);
    }
  }
}

/** Copies an instance's module in, and notes in `buses` what the readers of its bus ports are to read. */
function inline(netlist: RtlNetlist, instance: Instance, buses: Map<RtlSignal, RtlSignal>): void {
  const { name, module, connections, location } = instance;
  const label = (inner: string): string => `${name}.${inner}`;
  const inherited = [...(module.imported && !netlist.imported ? importedLevels : []), ...(module.lints ?? [])];
  const details = (signal: RtlSignal): Partial<Declaration> => {
    const { invented, leafOf, pieceOf } = signal.declaration;
    return {
      ...detailsOf(signal),
      name: signal.name && label(signal.name),
      invented: invented || netlist.findSignal(label(signal.name)) !== undefined,
      direction: undefined,
      lints: inherited.length > 0 ? [...inherited, ...(signal.lints ?? [])] : signal.declaration.lints,
      leafOf: leafOf && label(leafOf),
      pieceOf: pieceOf && { ...pieceOf, name: label(pieceOf.name) },
    };
  };
  netlist.removeCell(instance);
  const copyOf = copyInto(netlist, module, { details, label, module: (same) => same });
  netlist.needsRaising ||= module.needsRaising;
  for (const { port, signal, offset } of connections) {
    if (port.bus) {
      joinBus(netlist, copyOf(port), signal, offset, instance);
      buses.set(copyOf(port), cast(slice(signal, offset, port.width), port.type.signed));
    } else if (port.direction === 'input') netlist.addStatement(assignment(copyOf(port), signal, location));
    else netlist.addStatement(assignment(signal, copyOf(port), location));
  }
}

export const flatten: Pass = definePass({
  name: 'flatten',
  description: 'Replaces instances by the contents of their modules',
  run(netlist, { design }) {
    // Working from the outside in copies each signal once, however deep it lies.
    const staysWhole = netlist === design.top || isKept(netlist.attributes);
    let changed = false;
    for (
      let level = netlist.instances.filter(isInlined);
      staysWhole && level.length > 0;
      level = netlist.instances.filter(isInlined)
    ) {
      const buses = new Map<RtlSignal, RtlSignal>();
      for (const instance of level) {
        if (netlist.idLimit > limits.flatSignals) {
          failAt(
            spanAt(instance.location),
            'limit',
            `flattening \`${netlist.name}\` makes more than ${limits.flatSignals} signals`,
          );
        }
        inline(netlist, instance, buses);
      }
      replaceUses(netlist, buses);
      changed = true;
    }
    if (changed) tidyUp(netlist);
    return changed;
  },
});
