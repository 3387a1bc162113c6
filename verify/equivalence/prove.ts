/** Proves that two designs agree, or finds inputs on which they do not. */
import { FlatDesign } from '../../flat/flatten.js';
import { scopesOf } from '../../flat/hierarchy.js';
import { wiresOf } from '../../flat/wires.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { sameMembers } from '../../ir/support/collections.js';
import { guessInvariants } from './invariants.js';
import { type CandidateInvariant, Miter, type Pair } from './miter.js';
import type { Model, Solver } from './solver.js';
import { System, Undecided } from './system.js';
import type { Trace } from './traces.js';

function systemOf(netlist: RtlNetlist): System {
  const scopes = scopesOf(netlist);
  return new System(new FlatDesign(scopes, wiresOf(scopes), 'four-state'), scopes);
}

/** The name and edge of each clock. A clock that is not directly an input has no name. */
function clockNames({ clocks, inputs }: System): (readonly [string | undefined, string])[] {
  const names = new Map([...inputs].map(([name, wire]) => [wire, name]));
  return clocks.map(({ signal, edge }) => [names.get(signal), edge]);
}

/**
 * Chooses what a step is. Yosys's `sat` ignores clocks and updates every register in each step. That is right only if
 * one edge of one input clocks all state of both designs, and that input has no other use. Otherwise a step is one
 * round.
 */
function pairOf(first: System, second: System): { pair: Pair; clock?: string } {
  if (!sameMembers(first.blackBoxes.toSorted(), second.blackBoxes.toSorted()))
    throw new Undecided('the designs do not hold the same black boxes');
  const shapes = ({ inputs, outputs }: System): string[] =>
    [...inputs, ...outputs].map(([name, { width }]) => `${name} ${width}`).sort();
  if (!sameMembers(shapes(first), shapes(second)))
    throw new Undecided('the black boxes of the designs have different ports');
  const [[clock, edge] = [], ...others] = [first, second].flatMap(clockNames);
  const single =
    edge === undefined || (clock !== undefined && others.every((other) => other[0] === clock && other[1] === edge));
  const plain =
    single && [first, second].every((system) => !system.isLevelSensitive && !(clock && system.readsAsData(clock)));
  const step = plain ? 'cycle' : 'round';
  for (const system of [first, second]) system.build(step);
  return { pair: { first, second, step }, clock: plain ? clock : undefined };
}

export class Proof {
  /** How many steps from power-up are known to be free of differences. */
  depth = 0;
  readonly #pair: Pair;
  readonly #clock: string | undefined;

  constructor(
    first: RtlNetlist,
    second: RtlNetlist,
    readonly solver: Solver,
  ) {
    ({ pair: this.#pair, clock: this.#clock } = pairOf(systemOf(first), systemOf(second)));
  }

  get stepName(): string {
    return this.#pair.step === 'cycle' ? 'cycles' : 'clock phases';
  }

  /** Resolves to nothing when the designs are proved to agree, and otherwise to inputs on which they seem not to. */
  async run(): Promise<Trace | undefined> {
    const { candidates, enough } = await this.#inductiveCandidates(guessInvariants(this.#pair));
    if (enough) return undefined;
    const miter = new Miter(this.#pair, candidates, 'running');
    const shown = [...miter.inputs.values()].map(({ name }) => `-show ${name} `).join('');
    for (let depth = 4; ; depth *= 3) {
      const answer = await this.solver.ask(
        miter.netlist,
        `-tempinduct -prove ok 1 -set assumed 1 ${shown}-show settled -maxsteps ${depth}`,
      );
      if (answer.kind === 'refuted') return this.#traceOf(miter, answer.model);
      if (answer.kind === 'proved') return undefined;
      this.depth = depth;
    }
  }

  /**
   * Drops candidates until one step preserves all that are left (the Houdini algorithm). `enough` says whether those
   * imply that the outputs agree.
   */
  async #inductiveCandidates(
    guesses: readonly CandidateInvariant[],
  ): Promise<{ candidates: readonly CandidateInvariant[]; enough: boolean }> {
    let candidates = guesses;
    let enough = true;
    while (enough || candidates.length > 0) {
      const goals = `${enough ? '-prove ok 1 ' : ''}-prove all_kept 1`;
      const answer = await this.solver.ask(
        new Miter(this.#pair, candidates, 'step').netlist,
        `-set assumed 1 ${goals} -show kept -show ok`,
      );
      if (answer.kind === 'proved') break;
      const [kept] = (answer.kind === 'refuted' && answer.model.get('kept')) || [];
      if (!kept) throw new Undecided('Yosys showed no model');
      // Fewer candidates can only allow more states, so outputs that differ once will go on differing.
      if (!kept.includes('0') || (answer.kind === 'refuted' && answer.model.get('ok')?.[0] === '0')) enough = false;
      candidates = candidates.filter((_, index) => kept.at(-1 - index) === '1');
    }
    return { candidates, enough };
  }

  #traceOf({ inputs }: Miter, model: Model): Trace {
    const settled = model.get('settled') ?? [];
    const digitsAt = (name: string, step: number): string | undefined =>
      model.get(inputs.get(name)?.name ?? '')?.[step];
    const ports = this.#pair.first.scopes[0].netlist.ports.filter(
      ({ name }) => inputs.has(name) && name !== this.#clock,
    );
    const rowAt = (step: number): Map<string, string> =>
      new Map(
        ports.map(({ name }) => {
          const driven = digitsAt(`${name} driven`, step);
          return [
            name,
            Array.from(digitsAt(name, step) ?? '', (digit, at) => (driven?.[at] === '0' ? 'z' : digit)).join(''),
          ];
        }),
      );
    if (this.#pair.step === 'cycle') return { clock: this.#clock, rows: settled.map((_, step) => rowAt(step)) };
    // The designs are compared first with all inputs at 0, and the inputs of the last step come too late to matter.
    const start = new Map(
      ports.map(({ name, width, direction }) => [name, (direction === 'inout' ? 'z' : '0').repeat(width)]),
    );
    return { rows: [start, ...settled.slice(0, -1).flatMap((digit, step) => (digit === '1' ? [rowAt(step)] : []))] };
  }
}
