/** The additions that `races.ts` makes to the syntax tree. Only the built-in printers see them; plugins do not. */
import type { HdlModule, HdlProcess, Net, Step } from '../syntax.js';

/** The value that a latch had when the current instant of simulated time began. */
export interface Snapshot {
  readonly latch: Net;
  /** A free name, for a language that needs a variable to keep that value. */
  readonly name: string;
}

/** For simulation only: each run of a latch's process first takes back what a glitch wrote in the same instant. */
export interface Rollback {
  readonly snapshots: readonly Snapshot[];
  /** A free name for the time of the snapshots. */
  readonly timeName: string;
}

export type RaceFreeProcess = HdlProcess & {
  /** A store to one of these takes effect at once. The process writes each of them completely before it reads it. */
  readonly variables?: readonly Net[];
  readonly rollback?: Rollback;
};

/** Drives `target` continuously with a function of other nets, so that all of its logic is evaluated in one event. */
export interface FunctionAssignment {
  readonly target: Net;
  /** Has the name of the function. The body writes its result here. */
  readonly result: Net;
  readonly inputs: readonly { readonly formal: Net; readonly actual: Net }[];
  readonly variables: readonly Net[];
  readonly body: readonly Step[];
}

export interface RaceFreeModule extends HdlModule {
  readonly processes: readonly RaceFreeProcess[];
  /** Only in a dialect with `'blocking'` scheduling. */
  readonly functions?: readonly FunctionAssignment[];
}
