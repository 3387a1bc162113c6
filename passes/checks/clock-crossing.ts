/**
 * Reports registers and memory ports that sample a value of an unrelated clock, unless they are the first stage of a
 * synchroniser. The words of a memory belong to no clock: a dual-port memory is how data is meant to cross.
 */
import { mask } from '../../ir/core/bits.js';
import { type Cell, clockOf } from '../../ir/core/cells.js';
import type { Design } from '../../ir/design/design.js';
import type { Finding } from '../../ir/lints/reporter.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { postOrder } from '../../ir/support/walk.js';
import { seedsBehind } from '../analysis/dependencies.js';
import { perModule } from '../analysis/summaries.js';
import { nodeAt, type Run, type Scope, type ScopedNode, SignalGraph } from './signal-graph.js';

/** Each instance is searched separately. If repeated instances add more signals than this, the search is skipped. */
const searchedAtMost = 2 ** 22;

/** Logic that mixes more domains than this is judged by the first of them, which keeps the search linear. */
const domainsAtMost = 32;

/** A message names this many inputs of the logic in front of a synchroniser, from a search of this many signals. */
const inputsShown = 3;
const inputsSearched = 64;

/** A register or memory port. */
interface Sampler {
  readonly scope: Scope;
  readonly owner: RtlSignal | Memory;
  readonly clock: ScopedNode;
  /** What a register loads, from its lowest bit up. */
  readonly data: readonly Run[];
  /** All else that it samples. */
  readonly controls: readonly Run[];
}

/** Whether all clocks are plainly one signal, as in most designs. */
function hasOneClock({ top }: Design): boolean {
  const clocksOf = perModule((module): Set<RtlSignal> => {
    const clocks = new Set(module.cells.flatMap((cell) => clockOf(cell)?.signal ?? []));
    for (const { module: child, connections } of module.instances) {
      const inner = clocksOf(child);
      if (inner.size > 1) return inner;
      for (const clock of inner) {
        // A clock that a child makes for itself may be another in each instance.
        if (clock.direction !== 'input') return new Set([clock, ...child.ports]);
        for (const { port, signal } of connections) if (port === clock) clocks.add(signal);
      }
    }
    return clocks;
  });
  return clocksOf(top).size < 2;
}

function samplerOf(graph: SignalGraph, scope: Scope, cell: Cell): Sampler[] {
  const signal = clockOf(cell)?.signal;
  if (!signal) return [];
  const clock = nodeAt(scope, signal);
  const runsOf = (each: RtlSignal): readonly Run[] => graph.runsOf(nodeAt(scope, each));
  switch (cell.kind) {
    case 'read':
    case 'write': {
      const sampled = cell.kind === 'write' ? [cell.enable, cell.data] : cell.timing ? [cell.timing.enable] : [];
      return [{ scope, owner: cell.memory, clock, data: [], controls: [cell.address, ...sampled].flatMap(runsOf) }];
    }
    case 'flipflop': {
      const resets = new Set(
        cell.clocking.resets.filter(({ async }) => !async).map((reset) => nodeAt(scope, reset.signal)),
      );
      const data = runsOf(cell.output.next).flatMap((run) => graph.withoutReset(run, resets));
      return [
        { scope, owner: cell.output, clock, data, controls: [...resets].flatMap((reset) => graph.runsOf(reset)) },
      ];
    }
    case 'fallback':
    case 'instance':
    case 'tristate':
    case 'assertion':
      return [];
  }
}

function pathOf(scope: Scope, name: string): string {
  const names = [name];
  for (let at: Scope | undefined = scope; at?.instance; at = at.parent) names.push(at.instance.name);
  return `\`${names.reverse().join('.')}\``;
}

class Crossings {
  readonly #graph: SignalGraph;
  readonly #samplers: readonly Sampler[];
  /** A domain is the set of the top's inputs that a clock comes from, as bits. Domains that share one are related. */
  readonly #domainBehind: (clocks: readonly ScopedNode[]) => bigint;
  /** For each node, one register of each domain that it follows with no clock edge between. */
  readonly #launchers = new Map<ScopedNode, ReadonlyMap<bigint, ScopedNode>>();
  readonly #seen = new Set<ScopedNode>();
  /**
   * For each register, the bits that another register of a related clock copies directly, and those that logic reads.
   */
  readonly #copied = new Map<ScopedNode, bigint>();
  readonly #computedWith = new Map<ScopedNode, bigint>();

  constructor(top: RtlNetlist) {
    const graph = new SignalGraph(top);
    this.#graph = graph;
    this.#samplers = graph.scopes.flatMap((scope) =>
      scope.module.cells.flatMap((cell) => samplerOf(graph, scope, cell)),
    );
    let inputs = 0n;
    this.#domainBehind = seedsBehind(
      (node: ScopedNode) => {
        const clock = graph.clockOf(node);
        if (clock) return [clock];
        const runs = graph.runsOf(node);
        const sources = runs.some((run) => run.node === node) ? graph.inputsOf(node) : runs;
        return [...sources.map((run) => run.node), ...graph.behindBlackBoxes(node)];
      },
      ({ scope, vertex }) => {
        const isInput =
          !scope.parent && vertex instanceof RtlSignal && vertex.direction && vertex.direction !== 'output';
        return isInput ? 1n << inputs++ : 0n;
      },
    );
    for (const { clock, data, controls } of this.#samplers) {
      for (const run of [...data, ...controls]) this.#follow(run.node);
      for (const run of controls) this.#mark(this.#computedWith, run);
      for (const run of data) if (!this.#foreignTo(clock, run.node)) this.#mark(this.#copied, run);
    }
    for (const port of top.ports) for (const run of graph.runsOf(nodeAt(graph.scopes[0], port))) this.#follow(run.node);
  }

  #mark(marks: Map<ScopedNode, bigint>, { node, offset, width }: Run): void {
    if (this.#graph.clockOf(node)) marks.set(node, (marks.get(node) ?? 0n) | (mask(width) << BigInt(offset)));
  }

  #follow(start: ScopedNode): void {
    const inputs = new Map<ScopedNode, ScopedNode[]>();
    const sourcesOf = (node: ScopedNode): ScopedNode[] => {
      const runs = this.#graph.inputsOf(node);
      for (const run of runs) this.#mark(this.#computedWith, run);
      const sources = runs.map((run) => run.node);
      inputs.set(node, sources);
      return sources;
    };
    const finish = (node: ScopedNode): void => {
      const clock = this.#graph.clockOf(node);
      let launchers: ReadonlyMap<bigint, ScopedNode> | undefined =
        clock && new Map([[this.#domainBehind([clock]), node]]);
      for (const source of inputs.get(node) ?? []) {
        const mine = launchers;
        const more = this.#launchers.get(source);
        if (!mine) launchers = more;
        else if (
          more &&
          more !== mine &&
          mine.size < domainsAtMost &&
          [...more.keys()].some((domain) => !mine.has(domain))
        )
          launchers = new Map([...[...more].slice(0, domainsAtMost), ...mine]);
      }
      if (launchers) this.#launchers.set(node, launchers);
    };
    postOrder([start], sourcesOf, finish, this.#seen);
  }

  /** A register behind a node whose clock is unrelated to `clock`. A clock that comes from no input is not judged. */
  #foreignTo(clock: ScopedNode, node: ScopedNode): ScopedNode | undefined {
    const own = this.#domainBehind([clock]);
    for (const [domain, launcher] of this.#launchers.get(node) ?? [])
      if (own && domain && !(own & domain)) return launcher;
    return undefined;
  }

  /** The register that a sampler takes a value from unsafely, and what is wrong. */
  #faultOf({ scope, owner, clock, data, controls }: Sampler): [launcher: ScopedNode, fault: string] | undefined {
    let position = 0n;
    for (const { node, width } of data) {
      const bits = mask(width) << position;
      position += BigInt(width);
      const launcher = this.#foreignTo(clock, node);
      if (!launcher || !(owner instanceof RtlSignal)) continue;
      const stage = nodeAt(scope, owner);
      const hasSecond = !(bits & ~(this.#copied.get(stage) ?? 0n));
      const feedsLogic = Boolean(bits & (this.#computedWith.get(stage) ?? 0n));
      if (launcher !== node) {
        if (!hasSecond) return [launcher, 'through logic, with no synchroniser before it'];
        return [launcher, `through logic${this.#otherInputs(node, launcher)} in front of its synchroniser`];
      }
      if (!hasSecond)
        return [
          launcher,
          `with no second flip-flop ${feedsLogic ? 'between it and the logic that reads it' : 'after it'}`,
        ];
      if (feedsLogic) return [launcher, 'and logic reads it before the second flip-flop'];
    }
    for (const { node } of controls) {
      const launcher = this.#foreignTo(clock, node);
      if (launcher)
        return [launcher, data.length > 0 ? 'as a reset or a condition, with no synchroniser' : 'with no synchroniser'];
    }
    return undefined;
  }

  /** Names the nearest signals beside `launcher` that some logic reads, such as an enable. */
  #otherInputs(logic: ScopedNode, launcher: ScopedNode): string {
    const names = new Set<string>();
    const reached = new Set([logic]);
    for (const node of reached) {
      if (names.size >= inputsShown || reached.size > inputsSearched) break;
      const { scope, vertex } = node;
      if (node === launcher) continue;
      if (node !== logic && vertex instanceof RtlSignal && vertex.name) names.add(pathOf(scope, vertex.name));
      else for (const run of this.#graph.inputsOf(node)) reached.add(run.node);
    }
    return names.size > 0 ? ` that also reads ${[...names].join(', ')} and stands` : '';
  }

  /** A clock by its outermost name. */
  #nameOfClock(clock: ScopedNode | undefined): string {
    const { scope, vertex } = (clock && this.#graph.runsOf(clock)[0]?.node) ?? {};
    return scope && vertex instanceof RtlSignal && vertex.name ? pathOf(scope, vertex.name) : 'a derived clock';
  }

  findings(): (readonly [Finding, RtlNetlist])[] {
    return this.#samplers.flatMap((sampler) => {
      const [launcher, fault] = this.#faultOf(sampler) ?? [];
      if (!(launcher?.vertex instanceof RtlSignal)) return [];
      const { scope, owner, clock } = sampler;
      const source = launcher.vertex;
      const to = `${pathOf(scope, owner.name || '(unnamed)')} on ${this.#nameOfClock(clock)}`;
      const from = `${pathOf(launcher.scope, source.name || '(unnamed)')} from ${this.#nameOfClock(this.#graph.clockOf(launcher))}`;
      const finding: Finding = {
        code: 'clock-crossing',
        subjects: [source, owner],
        message: `${to} samples ${from} ${fault}`,
        spans: [...spanAt(owner.location, 'sampled by this'), ...spanAt(source.location, 'comes from here')],
        help: 'pass it straight from a register through two flip-flops, or use `synchronizer` or `dualClockFifo` from rtlc/lib',
        verilogHelp:
          'pass it straight from a register through two flip-flops, or pass words through a FIFO with two clocks',
      };
      return [[finding, scope.module] as const];
    });
  }
}

/** Each finding with the module that holds the sampling register. */
export function clockCrossings(design: Design): (readonly [Finding, RtlNetlist])[] {
  if (hasOneClock(design)) return [];
  const { top, modules } = design;
  const sizeOf = perModule((module): number =>
    module.instances.reduce((size, instance) => size + sizeOf(instance.module), module.signals.length + 1),
  );
  const written = modules.reduce((size, { signals }) => size + signals.length, 0);
  if (sizeOf(top) <= written + searchedAtMost) return new Crossings(top).findings();
  const message = `\`${top.name}\` is too large, with every instance counted, to be searched for clock crossings`;
  return [[{ code: 'clock-crossing', message, spans: spanAt(top.location), help: 'check its parts one by one' }, top]];
}
