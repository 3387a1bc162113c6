/** The features that a back end can declare as unsupported, and the search for their uses in a design. */
import { type Cell, clockOf } from '../ir/core/cells.js';
import { forEachOwnRead, forEachRead } from '../ir/core/nodes.js';
import { forEachStatement } from '../ir/core/statements.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { failAt, spanAt } from '../ir/support/diagnostics.js';
import { unhandled } from '../ir/support/exhaustive.js';
import type { SourceLocation } from '../ir/support/location.js';
import { suggest } from '../ir/support/suggest.js';
import { operandsOf, postOrder } from '../ir/support/walk.js';
import type { Context, Options } from './options.js';

/** A part of the IR that a back end can leave out by listing it as `unsupported`. */
export type Feature =
  | 'registers'
  | 'falling-edges'
  | 'async-resets'
  | 'power-up-values'
  | 'latches'
  | 'memories'
  | 'memory-contents'
  | 'tristate'
  | 'pulls'
  | 'instances'
  | 'black-boxes'
  | 'assertions'
  | 'division';

const features: Readonly<Record<Feature, { readonly plural: string; readonly help?: string }>> = {
  registers: { plural: 'registers' },
  'falling-edges': { plural: 'falling clock edges' },
  'async-resets': { plural: 'asynchronous resets', help: 'use a synchronous reset' },
  'power-up-values': { plural: 'power-up values', help: 'use a reset, with `resetVal` in place of `defVal`' },
  latches: { plural: 'latches', help: 'use a register, or assign the signal on every path' },
  memories: { plural: 'memories' },
  'memory-contents': { plural: 'memories with initial contents' },
  tristate: { plural: 'tri-state buses', help: 'use an input, an output and an enable' },
  pulls: { plural: 'pull-ups and pull-downs', help: "instantiate the target's pad cell as a black box" },
  instances: { plural: 'instances', help: 'flatten the design with `--flatten`' },
  'black-boxes': { plural: 'black boxes' },
  assertions: { plural: 'assertions' },
  division: { plural: 'division and remainder' },
};

export const featureNames: readonly string[] = Object.keys(features);

const placesShown = 5;

interface Use {
  readonly feature: Feature;
  /** How a message names the signal, cell or operator that uses the feature. */
  readonly what: string;
  readonly location: SourceLocation | undefined;
}

/** Refuses unknown feature names. With a misspelt name, the designs that use the feature would not be refused. */
export function checkFeatureNames(backend: string, unsupported: readonly Feature[] = []): void {
  if (!Array.isArray(unsupported)) failAt([], 'plugin', `\`unsupported\` of the back end \`${backend}\` is no list`);
  for (const feature of unsupported) {
    if (featureNames.includes(feature)) continue;
    const message = `the back end \`${backend}\` lists \`${String(feature)}\` as unsupported, but there is no such feature`;
    failAt([], 'plugin', message, suggest(String(feature), featureNames));
  }
}

function usesByCell(cell: Cell): Use[] {
  const edge: Feature[] = clockOf(cell)?.edge === 'falling' ? ['falling-edges'] : [];
  const uses = (used: readonly Feature[], what: string, location: SourceLocation | undefined): Use[] =>
    [...used, ...edge].map((feature) => ({ feature, what, location }));
  switch (cell.kind) {
    case 'flipflop': {
      const resets: Feature[] = cell.clocking.resets.some(({ async }) => async) ? ['async-resets'] : [];
      return uses(['registers', ...resets], cell.output.toString(), cell.output.location);
    }
    case 'instance':
      return uses([cell.module.blackBox ? 'black-boxes' : 'instances'], `\`${cell.name}\``, cell.location);
    case 'read':
      return uses(cell.timing ? ['registers'] : [], `a port of \`${cell.memory.name}\``, cell.location);
    case 'write':
      return uses([], `a port of \`${cell.memory.name}\``, cell.location);
    case 'assertion':
      return uses(['assertions'], 'an assertion', cell.location);
    // A fallback needs no feature. For a tri-state driver, its bus is reported.
    case 'fallback':
    case 'tristate':
      return [];
    default:
      return unhandled(cell);
  }
}

/** An operator has no source location, so a division is reported at the first statement or cell that reads it. */
function divisionsIn(netlist: RtlNetlist): Use[] {
  const uses: Use[] = [];
  const seen = new Set<RtlSignal>();
  const searchFrom = (location: SourceLocation | undefined) => (root: RtlSignal) => {
    const visit = ({ operator }: RtlSignal): void => {
      if (operator?.op === 'div' || operator?.op === 'rem')
        uses.push({ feature: 'division', what: `a \`${operator.op}\``, location });
    };
    postOrder([root], operandsOf, visit, seen);
  };
  for (const statement of netlist.statements)
    forEachStatement(statement, (inner) => forEachOwnRead(inner, searchFrom(inner.location)));
  for (const cell of netlist.cells) forEachRead(cell, searchFrom('location' in cell ? cell.location : undefined));
  return uses;
}

function* usesIn(netlist: RtlNetlist, options: Options): Generator<Use> {
  for (const signal of netlist.signals) {
    const holds = signal.latch || signal.isRegister();
    if (!holds && !signal.bus) continue;
    const place = { what: signal.toString(), location: signal.location };
    if (signal.latch) yield { feature: 'latches', ...place };
    if (signal.bus) yield { feature: 'tristate', ...place };
    if (signal.pull) yield { feature: 'pulls', ...place };
    if (holds && signal.defVal && options.powerUpValues !== false) yield { feature: 'power-up-values', ...place };
  }
  for (const { name, init, location } of netlist.memories) {
    yield { feature: 'memories', what: `\`${name}\``, location };
    if (init.some(Boolean)) yield { feature: 'memory-contents', what: `\`${name}\``, location };
  }
  for (const cell of netlist.cells) yield* usesByCell(cell);
  yield* divisionsIn(netlist);
}

/** Those of `wanted` that the design uses, each with its uses. */
export function featuresUsed({ design, options }: Context, wanted: readonly Feature[] = []): Map<Feature, Use[]> {
  const found = new Map<Feature, Use[]>(wanted.map((feature) => [feature, []]));
  if (found.size === 0) return found;
  for (const netlist of design.modules) for (const use of usesIn(netlist, options)) found.get(use.feature)?.push(use);
  return new Map([...found].filter(([, uses]) => uses.length > 0));
}

/** Reports one error for each unsupported feature that the design uses. */
export function reportUnsupported(
  backend: string,
  unsupported: readonly Feature[] | undefined,
  context: Context,
): void {
  for (const [feature, uses] of featuresUsed(context, unsupported)) {
    const { plural, help } = features[feature];
    const users = uses.length > 1 ? `${uses[0].what} and ${uses.length - 1} more need` : `${uses[0].what} needs`;
    context.report({
      level: 'error',
      code: 'unsupported',
      message: `${users} ${plural}, which the back end \`${backend}\` does not support`,
      spans: uses.slice(0, placesShown).flatMap(({ location, what }) => spanAt(location, what)),
      help,
    });
  }
}
