/**
 * Protects the registers on a divided clock from races.
 *
 * A divided clock comes from a register, so its edge occurs just when the other registers of the main clock change. A
 * register on the divided clock must see their new values. Through a wire that has not been updated yet, it would see
 * the old ones. So its process gets a copy of the logic of such wires.
 */
import { postOrder } from '../../../ir/support/walk.js';
import type { HdlModule, HdlProcess, Net } from '../syntax.js';
import type { RaceContext } from './context.js';
import type { NetGraph } from './graph.js';
import { expressionsIn, netsIn, stepsOf } from './reads.js';

/** At most this many steps are copied into a clocked process. */
const largestCone = 200;
/** At most this many sources are tracked for each net, which keeps the work linear. */
const sourcesAtMost = 32;

function clocksOf(graph: NetGraph, net: Net): Net[] {
  const driver = graph.driverOf(net);
  const blocks = driver.kind === 'process' && driver.process.kind === 'clocked' ? driver.process.blocks : [];
  return netsIn(blocks.map(({ clock }) => clock.signal));
}

/** For each net, the union of what `own` gives for the inputs and state on which it depends combinationally. */
class Sources {
  readonly #found = new Map<Net, readonly Net[]>();
  readonly #seen = new Set<Net>();
  readonly #processInputs = new Map<HdlProcess, readonly Net[]>();

  constructor(
    readonly graph: NetGraph,
    readonly own: (source: Net) => readonly Net[],
  ) {}

  readonly of = (net: Net): readonly Net[] => {
    const gather = (each: Net): void => {
      const all = this.#inputsOf(each)?.flatMap((input) => this.#found.get(input) ?? []) ?? this.own(each);
      this.#found.set(each, [...new Set(all)].slice(0, sourcesAtMost));
    };
    postOrder([net], (each) => this.#inputsOf(each) ?? [], gather, this.#seen);
    return this.#found.get(net) ?? [];
  };

  #inputsOf(net: Net): readonly Net[] | undefined {
    const driver = this.graph.driverOf(net);
    switch (driver.kind) {
      case 'assignment':
        return netsIn([driver.assignment.value]);
      case 'process': {
        const { process } = driver;
        if (process.kind !== 'combinational') return undefined;
        const inputs = this.#processInputs.get(process) ?? netsIn(expressionsIn(process.body));
        this.#processInputs.set(process, inputs);
        return inputs;
      }
      case 'bus':
        return netsIn(driver.drivers.flatMap(({ value, enable }) => [value, enable]));
      case 'parents':
        return netsIn(driver.connections.flatMap(({ expressions }) => expressions));
      case 'child':
        return [driver.port];
      case 'black box':
      case 'none':
        return undefined;
    }
  }
}

export class DividedClocks {
  readonly #context: RaceContext;
  /** The inputs and state that a net is made from. */
  readonly #origins: Sources;
  /** The origins of the clocks of the registers that a net is made from. */
  readonly #launchClocks: Sources;

  constructor(context: RaceContext) {
    const { graph } = context;
    this.#context = context;
    this.#origins = new Sources(graph, (source) => [source]);
    this.#launchClocks = new Sources(graph, (source) => clocksOf(graph, source).flatMap(this.#origins.of));
  }

  guard(module: HdlModule): void {
    for (const process of module.processes) if (process.kind === 'clocked') this.#guardProcess(module, process);
  }

  #guardProcess(module: HdlModule, process: HdlProcess & { readonly kind: 'clocked' }): void {
    const { graph, arrival, cones, editorOf, warn } = this.#context;
    const clocks = netsIn(process.blocks.map(({ clock }) => clock.signal));
    const isDivided = (clock: Net): boolean =>
      this.#origins.of(clock).every((each) => clocksOf(graph, each).length > 0);
    const mainClocks = new Set(clocks.filter(isDivided).flatMap(this.#launchClocks.of));
    if (mainClocks.size === 0) return;
    const races = (net: Net): boolean =>
      arrival.isLate(net) && this.#launchClocks.of(net).some((at) => mainClocks.has(at));
    const cone = cones.of(netsIn(expressionsIn(stepsOf(process))), largestCone, races);
    if (!cone || cone.leaves.some(races)) warn(module, clocks[0], 'divided clock');
    if (!cone || cone.variables.size === 0) return;
    const editor = editorOf(module);
    const blocks = process.blocks.map((block) => ({
      ...block,
      body: [...cones.steps(cone), ...cones.reading(cone, block.body)],
    }));
    editor.setProcess(process, { ...process, blocks, variables: editor.adopt(cone) });
  }
}
