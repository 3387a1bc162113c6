/** Caches facts about whole modules, so that each is computed once for all instances of the module. */
import type { Design } from '../../ir/design/design.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { postOrder } from '../../ir/support/walk.js';
import { isReadable, type Reach, type Sources, seedsBehind, type Vertex } from './dependencies.js';

/** Remembers a result for as long as one pass runs: the pipeline gives each pass a `Design` of its own. */
export function perDesign<T>(compute: (design: Design) => T): (design: Design) => T {
  const results = new WeakMap<Design, T>();
  return (design) => {
    const result = results.get(design) ?? compute(design);
    results.set(design, result);
    return result;
  };
}

/** Remembers `compute` for each module. Children are computed first, so it can ask for them at any depth of hierarchy. */
export function perModule<T>(compute: (module: RtlNetlist) => T): (module: RtlNetlist) => T {
  const results = new Map<RtlNetlist, T>();
  const seen = new Set<RtlNetlist>();
  const children = ({ instances }: RtlNetlist): RtlNetlist[] => instances.map(({ module }) => module);
  return (module) => {
    if (!seen.has(module)) postOrder([module], children, (each) => results.set(each, compute(each)), seen);
    return results.get(module) ?? compute(module);
  };
}

/** A function that gives the ports behind some vertices, in the form of a {@link Reach}. */
export function portsBehind({ ports }: RtlNetlist, sourcesOf: Sources): (roots: readonly Vertex[]) => bigint {
  const positions = new Map<Vertex, number>(ports.flatMap((port, at) => (isReadable(port) ? [[port, at]] : [])));
  return seedsBehind(sourcesOf, (vertex) => {
    const position = positions.get(vertex);
    return position === undefined ? 0n : 1n << BigInt(position);
  });
}

/** Summarises each module by the paths between its ports in the graph that `graphOf` gives for it. */
export function portSummaries(graphOf: (module: RtlNetlist) => Sources): Reach {
  const summaryOf = perModule((module): Map<RtlSignal, bigint> => {
    const sourcesOf = graphOf(module);
    const behind = portsBehind(module, sourcesOf);
    return new Map(module.ports.map((port) => [port, behind(sourcesOf(port))]));
  });
  return (module, port) => summaryOf(module).get(port) ?? 0n;
}
