/** Turns a test case into a job: the ports and the order of input changes, which are the same for every runner. */
import { findClockInputs } from '../../../flat/clock-inputs.js';
import { scopesOf } from '../../../flat/hierarchy.js';
import { wiresOf } from '../../../flat/wires.js';
import type { Literal, Options, RtlNetlist, RtlSignal, SimulatorOptions } from '../../../index.js';
import type { Tool } from '../tools.js';

export type Values = Readonly<Record<string, Literal | string>>;

/** Applies `set`, runs `tick` cycles, and then samples every output and `inout`. */
export interface Vector {
  /** Data changes first, then the enables of clock gates, then clocks, because HDL would race on them. */
  readonly set?: Values;
  readonly tick?: number;
  /** The input that `tick` runs, where there are several. */
  readonly clock?: string;
  /** Right values by port. The reference must give exactly these, `x` and `z` too. */
  readonly expect?: Values;
}

export interface Case {
  readonly name: string;
  readonly netlist: RtlNetlist;
  readonly vectors: readonly Vector[];
  readonly options?: Options;
  /** Definitions of the black boxes. */
  readonly models?: {
    readonly verilog?: string;
    readonly vhdl?: string;
    readonly simulator?: SimulatorOptions['models'];
  };
}

/** A vector with its changes sorted into instants and its clock named. */
export interface Move {
  readonly instants: readonly Values[];
  readonly cycles: number;
  readonly clock: string | undefined;
}

export interface Job extends Case {
  /** Safe as a file name, and unique among the jobs of a run. */
  readonly stem: string;
  /** The inputs and inouts that have bits, in order. */
  readonly inputs: readonly RtlSignal[];
  /** The outputs and inouts that have bits, in order. */
  readonly outputs: readonly RtlSignal[];
  readonly clocks: readonly RtlSignal[];
  readonly moves: readonly Move[];
}

/** For each vector, the digits of each of the job's outputs. */
export type Trace = readonly (readonly string[])[];

/** One way to run designs. */
export interface Runner {
  readonly name: string;
  readonly tools: readonly Tool[];
  /** It cannot show `z`. */
  readonly twoState?: boolean;
  /** Returns a trace for each job. `folder` is empty and its own. */
  run(jobs: readonly Job[], folder: string): Promise<Trace[]>;
}

/** Runs `action` and puts the case's name before any error. */
export function inCase<T>({ name }: Case, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new Error(`${name}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}

export function jobOf(given: Case, index: number): Job {
  return inCase(given, () => {
    const { name, netlist, vectors } = given;
    if (vectors.length === 0) throw new Error('there are no vectors');
    const scopes = scopesOf(netlist);
    const { clocks, gates, stateful } = findClockInputs(scopes, wiresOf(scopes));
    const phases = new Map([
      ...gates.map(({ name }) => [name, 1] as const),
      ...clocks.map(({ name }) => [name, 2] as const),
    ]);
    const moves = vectors.map(
      ({ set = {}, tick = 0, clock = clocks.length === 1 ? clocks[0].name : undefined }, at) => {
        if (tick > 0 && !clock && stateful) throw new Error(`vector ${at} must name its \`clock\``);
        const changes = Object.entries(set);
        const sorted = [0, 1, 2].map((phase) => changes.filter(([port]) => (phases.get(port) ?? 0) === phase));
        return { instants: sorted.filter((each) => each.length > 0).map(Object.fromEntries), cycles: tick, clock };
      },
    );
    const ports = netlist.ports.filter(({ width }) => width > 0);
    return {
      ...given,
      stem: `${index}-${name.replace(/\W+/g, '-').slice(0, 60)}`,
      inputs: ports.filter(({ direction }) => direction !== 'output'),
      outputs: ports.filter(({ direction }) => direction !== 'input'),
      clocks,
      moves,
    };
  });
}
