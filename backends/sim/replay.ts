/** Runs a design from a stimulus, or for a number of cycles, and compares its outputs with those expected. */
import { matchesDigits } from '../../ir/bits.js';
import { DesignError, type Diagnostic, failAt } from '../../ir/diagnostics.js';
import type { Stimulus, StimulusRow } from '../../ir/formats/stimulus.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/suggest.js';
import { defaultPeriod } from './bench/circuit.js';
import { findClockInputs } from './clocks.js';
import { scopesOf } from './hierarchy.js';
import { levelsOfDigits, settable } from './levels.js';
import type { Simulator } from './simulator.js';
import { displayText, displayValue } from './trace/display.js';
import { wiresOf } from './wires.js';

interface ReplayOptions {
  readonly stimulus?: Stimulus;
  /** Past the last row of the stimulus, the inputs keep their values. */
  readonly cycles: number;
  readonly clock?: string;
  /** Whether the cycles past the stimulus are sampled one by one, or only at their end. */
  readonly everyCycle: boolean;
  /** How many cycles may run before the caller gets a turn. */
  readonly batch: number;
  readonly report: (diagnostic: Diagnostic) => void;
}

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
  readonly #clock: Clocking;
  readonly #options: ReplayOptions;
  #mismatches = 0;

  constructor(top: RtlNetlist, options: ReplayOptions) {
    const { stimulus, cycles, report } = options;
    const [columns, rows] = [new Set(stimulus?.ports), stimulus?.rows.length ?? 0];
    this.#options = options;
    this.#clock = chooseClock(top, options);
    this.#shown = top.ports.filter((port) => columns.has(port) || (port.direction !== 'input' && port.width > 0));
    this.header = ['cycle', ...this.#shown.map(({ name }) => displayText(name))];
    if (this.#clock === 'columns' && cycles > rows) {
      failAt([], 'usage', `the stimulus drives the clock, and has ${rows} rows for ${cycles} cycles`);
    }
    if (cycles < rows) {
      report({ level: 'note', code: 'stimulus', message: `only ${cycles} of ${rows} rows are run`, spans: [] });
    }
  }

  /** Yields the row of each cycle that is sampled, and nothing after each batch of those that are not. */
  async *run(simulator: Simulator): AsyncGenerator<readonly string[] | undefined> {
    const { stimulus, cycles, everyCycle, batch } = this.#options;
    const rows = stimulus?.rows.slice(0, cycles) ?? [];
    if (stimulus) yield* this.#replay(simulator, stimulus, rows);
    for (let cycle = rows.length; cycle < cycles; ) {
      yield everyCycle ? this.#sample(simulator, cycle) : undefined;
      const count = everyCycle ? 1 : Math.min(batch, cycles - cycle);
      await this.#advance(simulator, count);
      cycle += count;
    }
    if (!stimulus || cycles > rows.length) yield this.#sample(simulator, cycles);
  }

  async *#replay(
    simulator: Simulator,
    stimulus: Stimulus,
    rows: readonly StimulusRow[],
  ): AsyncGenerator<readonly string[]> {
    let cycle = 0;
    try {
      for (; cycle < rows.length; cycle++) {
        this.#apply(simulator, stimulus, rows[cycle]);
        this.#compare(simulator, stimulus, rows[cycle], cycle);
        yield this.#sample(simulator, cycle);
        await this.#advance(simulator, 1);
      }
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      const span = { ...stimulus.spanOf(rows[cycle], 0), label: `in row ${rows[cycle].line}` };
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

  #compare(simulator: Simulator, stimulus: Stimulus, row: StimulusRow, cycle: number): void {
    for (const [column, port] of stimulus.ports.entries()) {
      const expected = row.cells[column];
      if (expected === undefined || port.direction !== 'output') continue;
      const actual = simulator.bits(port.name);
      if (matchesDigits(expected, actual) || ++this.#mismatches > reportedAtMost) continue;
      const message = `row ${row.line}, cycle ${cycle}: ${port} is ${display(actual, port)}, but ${display(expected, port)} was expected`;
      this.#options.report({ level: 'error', code: 'mismatch', message, spans: [stimulus.spanOf(row, column)] });
    }
  }

  #sample(simulator: Simulator, cycle: number): string[] {
    return [String(cycle), ...this.#shown.map((port) => display(simulator.bits(port.name), port))];
  }

  async #advance(simulator: Simulator, cycles: number): Promise<void> {
    const [clock, time] = [this.#clock, cycles * defaultPeriod];
    if (typeof clock === 'object') simulator.tick(cycles, clock.name);
    else if (clock === 'stateless') simulator.tick(cycles);
    else await simulator.run((bench) => bench.delay(time), { clocks: {}, timeout: time });
  }
}
