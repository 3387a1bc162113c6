/** Runs a design from a stimulus, or for a number of cycles, and compares its outputs with those expected. */

import { findClockInputs } from '../flat/clock-inputs.js';
import { scopesOf } from '../flat/hierarchy.js';
import { wiresOf } from '../flat/wires.js';
import { matchesDigits } from '../ir/core/bits.js';
import { cyclesOf, type Stimulus, type StimulusRow } from '../ir/formats/stimulus.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { DesignError, type Diagnostic, failAt } from '../ir/support/diagnostics.js';
import { suggest } from '../ir/support/suggest.js';
import { defaultPeriod } from './bench/circuit.js';
import { levelsOfDigits, settable } from './levels.js';
import type { Simulator } from './simulator.js';
import { displayText, displayValue } from './trace/display.js';

interface ReplayOptions {
  readonly stimulus?: Stimulus;
  /** Past the last row of the stimulus, the inputs keep their values. */
  readonly cycles: number;
  readonly clock?: string;
  /** Whether the cycles that have no row are sampled one by one, or only at their end. */
  readonly everyCycle: boolean;
  /** How many cycles may run before the caller gets a turn. */
  readonly batch: number;
  readonly report: (diagnostic: Diagnostic) => void;
}

type Samples<Result = void> = AsyncGenerator<readonly string[] | undefined, Result>;

const reportedAtMost = 20;

const display = (digits: string, port: RtlSignal): string => displayValue(levelsOfDigits(digits), port);

function namedClock(top: RtlNetlist, name: string): RtlSignal {
  const inputs = top.ports.filter(({ direction }) => direction !== 'output');
  const names = inputs.map((port) => port.name);
  return (
    inputs[names.indexOf(name)] ?? failAt([], 'usage', `\`${top.name}\` has no input \`${name}\``, suggest(name, names))
  );
}

/** The input to tick, or why there is none: the stimulus drives the clocks, or the design has only latches or no state. */
type Clocking = RtlSignal | 'columns' | 'latches' | 'stateless';

function chooseClock(top: RtlNetlist, { stimulus, clock, report }: ReplayOptions): Clocking {
  const columns = new Set(stimulus?.ports);
  const scopes = scopesOf(top);
  const { clocks, stateful } = findClockInputs(scopes, wiresOf(scopes));
  const named = clock === undefined ? undefined : namedClock(top, clock);
  const driven = named ? columns.has(named) : clocks.some((port) => columns.has(port));
  const ticked = driven ? undefined : (named ?? clocks[0]);
  if (!driven && !named && clocks.length > 1) {
    const message = `\`${top.name}\` has several inputs that may be its clock: ${clocks.map(String).join(', ')}`;
    failAt([], 'usage', message, 'name one with `--clock`, or give each a column in a stimulus');
  }
  if (ticked && ticked.width !== 1) {
    failAt([], 'usage', `${ticked} has ${ticked.width} bits, so it cannot tick`, 'give it a column in a stimulus');
  }
  for (const port of clocks.filter((each) => each !== ticked && !columns.has(each))) {
    report({
      level: 'note',
      code: 'stimulus',
      message: `the clock ${port} has no column, so it stays at 0`,
      spans: [],
    });
  }
  return driven ? 'columns' : (ticked ?? (stateful ? 'latches' : 'stateless'));
}

export class Replay {
  /** `cycle`, then the inputs that have a column and all other ports. */
  readonly header: readonly string[];
  readonly #shown: readonly RtlSignal[];
  /** The rows that are run. */
  readonly #rows: readonly StimulusRow[];
  readonly #clock: Clocking;
  readonly #options: ReplayOptions;
  #mismatches = 0;

  constructor(top: RtlNetlist, options: ReplayOptions) {
    const { stimulus, cycles, report } = options;
    const columns = new Set(stimulus?.ports);
    const rows = stimulus?.rows ?? [];
    this.#options = options;
    this.#rows = rows.filter(({ cycle }) => cycle < cycles);
    this.#clock = chooseClock(top, options);
    this.#shown = top.ports.filter((port) => columns.has(port) || (port.direction !== 'input' && port.width > 0));
    this.header = ['cycle', ...this.#shown.map(({ name }) => displayText(name))];
    if (this.#clock === 'columns' && cycles > cyclesOf(stimulus)) {
      failAt([], 'usage', `the stimulus drives the clock, and has ${rows.length} rows for ${cycles} cycles`);
    }
    if (this.#rows.length < rows.length) {
      const message = `only ${this.#rows.length} of ${rows.length} rows are run`;
      report({ level: 'note', code: 'stimulus', message, spans: [] });
    }
  }

  /** Yields the row of each cycle that is sampled, and nothing after each batch of those that are not. */
  async *run(simulator: Simulator): Samples {
    const { stimulus, cycles } = this.#options;
    const done = stimulus ? yield* this.#replay(simulator, stimulus) : 0;
    yield* this.#hold(simulator, done, cycles);
    if (!stimulus || cycles > done) yield this.#sample(simulator, cycles);
  }

  /** Runs cycles in which the inputs keep their values. */
  async *#hold(simulator: Simulator, from: number, to: number): Samples {
    const { everyCycle, batch } = this.#options;
    for (let cycle = from; cycle < to; ) {
      yield everyCycle ? this.#sample(simulator, cycle) : undefined;
      const count = everyCycle ? 1 : Math.min(batch, to - cycle);
      await this.#advance(simulator, count);
      cycle += count;
    }
  }

  /** Returns the number of cycles that have run. */
  async *#replay(simulator: Simulator, stimulus: Stimulus): Samples<number> {
    let done = 0;
    let row = this.#rows[0];
    try {
      for (const next of this.#rows) {
        if (next.cycle > done) yield* this.#hold(simulator, done, next.cycle);
        row = next;
        this.#apply(simulator, stimulus, row);
        this.#compare(simulator, stimulus, row);
        yield this.#sample(simulator, row.cycle);
        await this.#advance(simulator, 1);
        done = row.cycle + 1;
      }
      return done;
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      const span = { ...stimulus.spanOf(row, 0), label: `in row ${row.line}` };
      const located = (each: Diagnostic): Diagnostic =>
        each.code === 'output' ? each : { ...each, spans: [...each.spans, span] };
      throw new DesignError(error.diagnostics.map(located));
    } finally {
      if (this.#mismatches > reportedAtMost) {
        const message = `${this.#mismatches} values differ, of which the first ${reportedAtMost} are shown`;
        this.#options.report({ level: 'note', code: 'mismatch', message, spans: [] });
      }
    }
  }

  #apply(simulator: Simulator, { ports }: Stimulus, { cells }: StimulusRow): void {
    const changes = ports.flatMap((port, column) => {
      const digits = cells[column];
      if (digits === undefined || port.direction === 'output') return [];
      return [[port.name, settable(digits, port)] as const];
    });
    simulator.set(Object.fromEntries(changes));
  }

  #compare(simulator: Simulator, stimulus: Stimulus, row: StimulusRow): void {
    for (const [column, port] of stimulus.ports.entries()) {
      const expected = row.cells[column];
      if (expected === undefined || port.direction !== 'output') continue;
      const actual = simulator.bits(port.name);
      if (matchesDigits(expected, actual) || ++this.#mismatches > reportedAtMost) continue;
      const message = `row ${row.line}, cycle ${row.cycle}: ${port} is ${display(actual, port)}, but ${display(expected, port)} was expected`;
      this.#options.report({ level: 'error', code: 'mismatch', message, spans: [stimulus.spanOf(row, column)] });
    }
  }

  #sample(simulator: Simulator, cycle: number): string[] {
    return [String(cycle), ...this.#shown.map((port) => display(simulator.bits(port.name), port))];
  }

  async #advance(simulator: Simulator, cycles: number): Promise<void> {
    const clock = this.#clock;
    const time = cycles * defaultPeriod;
    if (typeof clock === 'object') simulator.tick(cycles, clock.name);
    else if (clock === 'stateless') simulator.tick(cycles);
    else await simulator.run((bench) => bench.delay(time), { clocks: {}, timeout: time });
  }
}
