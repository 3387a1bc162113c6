/** Runs two designs on the interpreter and compares their outputs. The inputs are random, or come from the solver. */

import { findClockInputs } from '../../flat/clock-inputs.js';
import { scopesOf } from '../../flat/hierarchy.js';
import { wiresOf } from '../../flat/wires.js';
import { formatBits, known, mask } from '../../ir/core/bits.js';
import { headingsOf } from '../../ir/formats/stimulus.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { DesignError } from '../../ir/support/diagnostics.js';
import { settable } from '../../sim/levels.js';
import { randomBits } from '../../sim/random.js';
import { Simulator } from '../../sim/simulator.js';

/** Digits by port name. */
type Row = ReadonlyMap<string, string>;

/** Inputs from power-up on. After each row the outputs are compared, and then `clock`, if there is one, runs a cycle. */
export interface Trace {
  readonly clock?: string;
  readonly rows: readonly Row[];
}

export interface Difference {
  readonly message: string;
  /** The trace as far as the difference, with the first design's outputs, in the CSV that `rtlc sim` reads. */
  readonly counterexample: string;
}

const shown = (digits: string): string =>
  /^[01]+$/.test(digits) && digits.length > 1
    ? `0x${BigInt(`0b${digits}`).toString(16)}`
    : digits.length > 1
      ? `0b${digits}`
      : digits;
const quoted = (name: string): string => (/^\w+$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`);

function csvOf(rows: readonly Row[], design: RtlNetlist): string {
  const names = [...rows[0].keys()];
  const headings = headingsOf(design.ports);
  const header = names.map((name) => quoted(headings.get(name) ?? name));
  // A signed port of one bit holds no 1, so it needs a bit pattern.
  const cell = (name: string, digits = ''): string =>
    digits === '1' && design.findSignal(name)?.type.signed ? '0b1' : shown(digits);
  return `${[header, ...rows.map((row) => names.map((name) => cell(name, row.get(name))))].join('\n')}\n`;
}

/** A failed assertion leaves the design settled, and says nothing of whether the outputs agree. */
function despiteAssertions(act: () => void): void {
  try {
    act();
  } catch (error) {
    if (!(error instanceof DesignError) || error.diagnostics[0].code !== 'assertion') throw error;
  }
}

/**
 * The first difference on a trace. The interpreter may show an `x` in the second design where real hardware always
 * gives the right value. So such an `x` counts only with `strict`, which is set when the solver has found that the bit
 * can be wrong.
 */
export function differenceOn(
  designs: readonly RtlNetlist[],
  { clock, rows }: Trace,
  strict: boolean,
): Difference | undefined {
  const simulators = designs.map((design) => new Simulator(design, { engine: 'interpreter' }));
  const outputs = designs[0].ports.filter(({ direction, width }) => direction !== 'input' && width > 0);
  const played: Row[] = [];
  const apply = (row: Row): void => {
    for (const [at, sim] of simulators.entries()) {
      const values = [...row].map(([name, digits]) => [name, settable(digits, designs[at].findSignal(name))]);
      despiteAssertions(() => sim.set(Object.fromEntries(values)));
    }
  };
  for (const row of rows) {
    apply(row);
    const [wanted, actual] = simulators.map((sim) => outputs.map(({ name }) => sim.bits(name)));
    played.push(
      new Map([...row, ...outputs.flatMap(({ name }, at) => (row.has(name) ? [] : [[name, wanted[at]] as const]))]),
    );
    const differs = (digit: string, other: string): boolean =>
      digit !== 'x' && digit !== other && (strict || other !== 'x');
    const at = wanted.findIndex((digits, index) =>
      [...digits].some((digit, bit) => differs(digit, actual[index][bit])),
    );
    if (at >= 0) {
      const values = `${shown(wanted[at])} in the first design and ${shown(actual[at])} in the second`;
      return {
        message: `${outputs[at]} is ${values}, in ${clock ? 'cycle' : 'step'} ${played.length - 1}`,
        counterexample: csvOf(played, designs[0]),
      };
    }
    if (clock) for (const level of '10') apply(new Map([[clock, level]]));
  }
  return undefined;
}

/** A seeded trace that is rich in corner values. Clocks change in rows of their own, unless there is just one. */
export function randomTrace(designs: readonly RtlNetlist[], length: number, seed: number): Trace {
  const random = randomBits(seed);
  const clocks = new Set(
    designs
      .map(scopesOf)
      .flatMap((scopes) =>
        findClockInputs(scopes, wiresOf(scopes)).clocks.flatMap(({ name, width }) => (width === 1 ? [name] : [])),
      ),
  );
  const clock = clocks.size === 1 && seed % 2 === 0 ? [...clocks][0] : undefined;
  const inputs = designs[0].ports.filter(
    ({ direction, width, name }) => direction !== 'output' && width > 0 && name !== clock,
  );
  // A single bit may mostly stay at one level, as a reset must if anything is to happen.
  const biases = inputs.map(() => Number(random(2)));
  const digitsFor = ({ width, direction }: RtlSignal, at: number): string => {
    if (direction === 'inout' && random(1)) return 'z'.repeat(width);
    if (width === 1) return String(biases[at] > 1 ? random(1) : biases[at] ^ Number(random(4) === 0n));
    const corners = [0n, 1n, mask(width), 1n << BigInt(width - 1), random(Math.min(width, 4))];
    return formatBits(known(corners[Number(random(4))] ?? random(width)), width);
  };
  let previous: Row = new Map(inputs.map(({ name, width }) => [name, '0'.repeat(width)]));
  const rows = Array.from({ length }, (_, step) => {
    const clocking = !clock && clocks.size > 0 && step % 2 === 1;
    const next = (port: RtlSignal, at: number): string => {
      if (clocks.has(port.name) !== clocking) return previous.get(port.name) ?? '';
      return clocking ? String(random(1)) : digitsFor(port, at);
    };
    previous = new Map(inputs.map((port, at) => [port.name, next(port, at)]));
    return previous;
  });
  return { clock, rows };
}
