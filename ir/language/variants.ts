/**
 * Shares modules whose parameters cannot be compared by content. The body runs at each call, and where it gives the
 * same hardware as an earlier call, the earlier module is returned.
 *
 * That alone would take exponential time for a hierarchy in which each level instantiates the next one twice. So each
 * run of a body is compared with its previous run, one submodule call at a time. As long as the calls give the same
 * modules as before, a large submodule that this run has already built is not built again.
 */
import type { RtlNetlist } from '../netlist.js';
import { fingerprintOf } from './fingerprint.js';

/** A module whose hierarchy takes at most this many runs of a body is built at every call. */
const alwaysBuiltUpTo = 32;

/** One module that some parameters have given. */
interface Variant {
  readonly module: RtlNetlist;
  readonly fingerprint: number | undefined;
  /** What its body got from other modules of this kind, in order. */
  readonly calls: readonly Variant[];
  /** How many bodies run to build it, if none is left out. */
  readonly cost: number;
  /** When it was last built, on {@link clock}. */
  readonly builtAt: number;
}

/** A body that is running. */
interface Run {
  readonly calls: Variant[];
  /** The calls of the earlier run, for as long as this one repeats them. */
  expected: readonly Variant[] | undefined;
  /** When the outermost run began that is still repeating an earlier one. */
  readonly since: number;
}

let current: Run | undefined;
let clock = 0;

function within(run: Run | undefined, build: () => RtlNetlist): RtlNetlist {
  const outer = current;
  current = run;
  try {
    return build();
  } finally {
    current = outer;
  }
}

/**
 * Keeps the calls of a body that runs only once out of the enclosing runs. Call the returned function when that body
 * has ended.
 */
export function suspendRuns(): () => void {
  const outer = current;
  current = undefined;
  return () => {
    current = outer;
  };
}

/** The modules that one definition has given for one set of parameters. */
export class Variants {
  readonly #byFingerprint = new Map<number | undefined, Variant>();
  #latest: Variant | undefined;

  /** The module that the parameters give now. */
  get(build: () => RtlNetlist): RtlNetlist {
    const caller = current;
    const expected = caller?.expected?.[caller.calls.length];
    const since = caller && expected ? caller.since : ++clock;
    const known = expected && this.#byFingerprint.get(expected.fingerprint);
    const isFresh = known && known.builtAt >= since && known.cost > alwaysBuiltUpTo;
    const variant = isFresh
      ? known
      : this.#build(build, { calls: [], expected: (expected ?? this.#latest)?.calls, since });
    if (caller && variant.fingerprint !== expected?.fingerprint) caller.expected = undefined;
    caller?.calls.push(variant);
    return variant.module;
  }

  #build(build: () => RtlNetlist, run: Run): Variant {
    const built = within(run, build);
    const fingerprint = fingerprintOf(built);
    const module = this.#byFingerprint.get(fingerprint)?.module ?? built;
    const cost = run.calls.reduce((total, call) => total + call.cost, 1);
    this.#latest = { module, fingerprint, calls: run.calls, cost, builtAt: clock };
    this.#byFingerprint.set(fingerprint, this.#latest);
    return this.#latest;
  }
}
