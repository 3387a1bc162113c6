/**
 * Copies the cone of some nets, which is the combinational logic that drives them, into variables. One process can then
 * compute all of that logic in a single run.
 */
import { isKept } from '../../../ir/core/declaration.js';
import { postOrder, stronglyConnected } from '../../../ir/support/walk.js';
import { asOperation, conditional, forEachLeaf, forEachStep, netValue, plainNet, store, uncast } from '../build.js';
import type { Dialect } from '../dialect.js';
import type { Expression, Net, Step } from '../syntax.js';
import type { NetGraph } from './graph.js';
import { expressionsIn, mapSteps, type NetMap, netsIn, storesTo } from './reads.js';

/** The steps that give a combinational net its value. */
interface Definition {
  readonly steps: readonly Step[];
  readonly inputs: readonly Net[];
  /** The number of steps, nested ones too. */
  readonly size: number;
}

/** The logic of one module behind some nets. */
export interface Cone {
  /**
   * The variable for each net in the cone, each after those that it is computed from. The variables have no names yet.
   */
  readonly variables: ReadonlyMap<Net, Net>;
  /** The nets outside the cone that it reads. This includes any root that could not be copied. */
  readonly leaves: readonly Net[];
}

const unchanged: NetMap = (net) => net;

export function readsMemory(expression: Expression): boolean {
  let found = false;
  forEachLeaf(expression, ({ kind }) => {
    found ||= kind === 'word';
  });
  return found;
}

export class Cones {
  readonly #definitions = new Map<Net, Definition | undefined>();
  readonly #places = new Map<Net, number>();
  /** Nets that depend on themselves, such as a carry chain inside one vector. No order of steps can compute them. */
  readonly #cyclic = new Set<Net>();

  constructor(
    readonly graph: NetGraph,
    readonly dialect: Dialect,
  ) {}

  /** The cone of the roots through the nets that `wanted` accepts, or nothing if it has more than `limit` steps. */
  of(roots: readonly Net[], limit: number, wanted: (net: Net) => boolean = () => true): Cone | undefined {
    this.#findCycles(roots);
    const inside = (net: Net): Definition | undefined =>
      !this.#cyclic.has(net) && wanted(net) ? this.#definitionOf(net) : undefined;
    const variables = new Map<Net, Net>();
    const leaves: Net[] = [];
    let size = 0;
    const inputsOf = (net: Net): readonly Net[] => {
      const definition = inside(net);
      size += definition?.size ?? 0;
      return definition && size <= limit ? definition.inputs : [];
    };
    postOrder(roots, inputsOf, (net) => {
      if (inside(net)) variables.set(net, plainNet('', net.type, 'process'));
      else leaves.push(net);
    });
    return size <= limit ? { variables, leaves } : undefined;
  }

  /** The steps that compute the variables of a cone. `leaf` gives the net to read in place of each leaf. */
  steps(cone: Cone, leaf: NetMap = unchanged): Step[] {
    const read = this.#reader(cone, leaf);
    return [...cone.variables.keys()].flatMap((net) => mapSteps(this.#definitionOf(net)?.steps ?? [], read, read));
  }

  /** A copy of `body` that reads the variables of a cone in place of their nets. */
  reading(cone: Cone, body: readonly Step[], leaf: NetMap = unchanged): Step[] {
    return mapSteps(body, this.#reader(cone, leaf), unchanged);
  }

  /**
   * An assignment as steps. If an index out of range stops the simulation, a mux becomes an `if`, because only an `if`
   * keeps the guarded value from being evaluated.
   */
  assigning(target: Net, value: Expression): readonly Step[] {
    const mux = this.dialect.checksBounds ? asOperation(uncast(value), 'mux') : undefined;
    if (!mux) return [store(netValue(target), value)];
    const [condition, whenOne, whenZero] = mux.operands;
    return conditional([{ condition, body: this.assigning(target, whenOne) }], this.assigning(target, whenZero));
  }

  #reader({ variables }: Cone, leaf: NetMap): NetMap {
    return (net) => variables.get(net) ?? leaf(net);
  }

  #findCycles(roots: readonly Net[]): void {
    const inputsOf = (net: Net): readonly Net[] => this.#definitionOf(net)?.inputs ?? [];
    for (const component of stronglyConnected(roots, inputsOf, this.#places)) {
      if (component.length === 1 && !inputsOf(component[0]).includes(component[0])) continue;
      for (const net of component) this.#cyclic.add(net);
    }
  }

  #definitionOf(net: Net): Definition | undefined {
    if (this.#definitions.has(net)) return this.#definitions.get(net);
    const steps = this.#stepsFor(net);
    let size = 0;
    forEachStep(steps ?? [], () => size++);
    const definition = steps && { steps, size, inputs: netsIn(expressionsIn(steps)) };
    this.#definitions.set(net, definition);
    return definition;
  }

  #stepsFor(net: Net): readonly Step[] | undefined {
    // A kept net must keep its readers. Otherwise synthesis would build the logic a second time without it.
    if (isKept(net.attributes)) return undefined;
    const driver = this.graph.driverOf(net);
    if (driver.kind === 'process') {
      return driver.process.kind === 'combinational' ? storesTo(net, driver.process.body) : undefined;
    }
    if (driver.kind !== 'assignment') return undefined;
    const { value } = driver.assignment;
    // A Verilog process that reads only constants never runs, and one that reads a word waits on the whole memory.
    if (this.dialect.scheduling === 'blocking' && (netsIn([value]).length === 0 || readsMemory(value)))
      return undefined;
    return this.assigning(net, value);
  }
}
