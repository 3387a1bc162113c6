/**
 * Traces each clock back to its source, for VHDL.
 *
 * In VHDL, each assignment delays a signal by one delta cycle. A register on a copy of a clock would be triggered late,
 * and would see the data that other registers loaded on the same edge. So every register is connected directly to the
 * source of its clock. Where a delay cannot be avoided, this file reports `derived-clock`.
 */
import { type Cell, type Clock, type Connection, clockOf, type Instance } from '../../ir/core/cells.js';
import { forEachRead, isStatement, type Node } from '../../ir/core/nodes.js';
import type { Operator } from '../../ir/core/operators.js';
import { isWhole } from '../../ir/core/statements.js';
import { operandAt } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { postOrder } from '../../ir/support/walk.js';
import type { Context } from '../options.js';
import { mayHoldState } from '../stateful.js';
import { isWiring } from './wiring.js';

/** One bit of a signal, possibly inverted. */
export interface Source {
  readonly signal: RtlSignal;
  readonly bit: number;
  readonly inverted: boolean;
}

function soleDriver(signal: RtlSignal): Node | undefined {
  return signal.bus ? undefined : signal.drivers[0];
}

/** The bit of an operand that a bit of the result copies or inverts. Any other logic gives `undefined`. */
function throughOperator(operator: Operator, bit: number, inverted: boolean): Source | undefined {
  const { op, operands } = operator;
  const [operand] = operands;
  if (op === 'not') return { signal: operand, bit, inverted: !inverted };
  if (!isWiring(op)) return undefined;
  switch (op) {
    case 'concat': {
      const [index, offset] = operandAt(operator, bit);
      return { signal: operands[index], bit: bit - offset, inverted };
    }
    case 'replicate':
      return { signal: operand, bit: bit % operand.width, inverted };
    case 'extend':
      return bit < operand.width ? { signal: operand, bit, inverted } : undefined;
    case 'slice':
    case 'cast':
      return { signal: operand, bit: bit + operator.offset, inverted };
    default:
      return unhandled(op);
  }
}

export class ClockSources {
  readonly #context: Context;
  /** For each input port, the bits that clock something inside its module. */
  readonly #clockBits = new Map<RtlSignal, Set<number>>();
  readonly #sources = new Map<RtlSignal, Map<number, Source>>();
  readonly #checked = new Set<RtlSignal>();

  constructor(context: Context) {
    this.#context = context;
  }

  /** The bit that drives this bit through wiring, an inverter, or a child that passes it through. */
  #earlier({ signal, bit, inverted }: Source): Source | undefined {
    if (signal.operator) return throughOperator(signal.operator, bit, inverted);
    const driver = soleDriver(signal);
    if (driver?.kind === 'assign' && isWhole(driver)) return { signal: driver.value, bit, inverted };
    if (driver?.kind !== 'instance' || driver.module.blackBox) return undefined;
    const output = driver.connections.find((each) => each.signal === signal && each.port.direction === 'output');
    const inner = output && this.sourceOf(output.port, bit);
    const input = inner?.signal.direction === 'input' && driver.connections.find(({ port }) => port === inner.signal);
    return input ? { signal: input.signal, bit: inner.bit, inverted: inverted !== inner.inverted } : undefined;
  }

  /** Where in its own module a bit comes from. */
  sourceOf(signal: RtlSignal, bit = 0): Source {
    const path: Source[] = [];
    let source: Source = { signal, bit, inverted: false };
    for (;;) {
      const bits = this.#sources.get(source.signal) ?? new Map<number, Source>();
      const earlier = bits.get(source.bit);
      if (earlier) {
        source = { ...earlier, inverted: earlier.inverted !== source.inverted };
        break;
      }
      // While the walk runs, each visited bit counts as its own source. This also stops the walk in a loop.
      this.#sources.set(source.signal, bits.set(source.bit, { ...source, inverted: false }));
      path.push(source);
      const next = this.#earlier(source);
      if (!next || next.signal.constant) break;
      source = next;
    }
    for (const visited of path) {
      this.#sources
        .get(visited.signal)
        ?.set(visited.bit, { ...source, inverted: source.inverted !== visited.inverted });
    }
    return source;
  }

  /** The source of a clock. Modules must come children first, so that parents know which ports are clocks. */
  ofClock({ signal }: Pick<Clock, 'signal'>, bit = 0): Source {
    const source = this.sourceOf(signal, bit);
    if (source.signal.direction === 'input') {
      this.#clockBits.set(source.signal, (this.#clockBits.get(source.signal) ?? new Set<number>()).add(source.bit));
    } else if (!this.#checked.has(source.signal)) {
      this.#checked.add(source.signal);
      if (this.#races(source.signal)) this.#warn(signal.name ? signal : source.signal, source.signal.location);
    }
    return source;
  }

  /** The source of each clock bit of a connection, or `undefined` if the connection carries no clock. */
  ofConnection({ port, signal }: Connection, { module, location }: Instance): (Source | undefined)[] | undefined {
    if (port.direction !== 'input' || signal.constant) return undefined;
    // We do not know which ports of a black box are clocks. It does no harm to connect any one-bit input to its source.
    if (module.blackBox && port.width === 1) {
      const source = this.sourceOf(signal);
      return source.inverted || source.signal.operator ? undefined : [source];
    }
    const bits = this.#clockBits.get(port);
    if (!bits) return undefined;
    return Array.from({ length: port.width }, (_, bit) => {
      const source = bits.has(bit) ? this.ofClock({ signal }, bit) : undefined;
      if (source?.inverted) this.#warn(port, location);
      return source?.inverted ? undefined : source;
    });
  }

  /**
   * Whether a clock that is made inside the module causes a race. A gated clock always comes late. A divided clock
   * causes a race only if its registers read state of another clock.
   */
  #races(clock: RtlSignal): boolean {
    const driver = soleDriver(clock);
    if (clock.bus || clock.constant || (driver?.kind === 'instance' && driver.module.blackBox)) return false;
    if (!clock.isRegister()) return true;
    const onClock = (cell: Cell): boolean => {
      const signals =
        cell.kind === 'instance' ? cell.connections.filter(({ port }) => this.#clockBits.has(port)) : [clockOf(cell)];
      return signals.some((each) => each && this.sourceOf(each.signal).signal === clock);
    };
    const users = new Set<Node>();
    const copies = (signal: RtlSignal): RtlSignal[] =>
      signal.endpoints.flatMap((node) => {
        if (node.kind === 'operator') return this.sourceOf(node.result).signal === clock ? [node.result] : [];
        if (node.kind === 'assign') return [node.target];
        if (!isStatement(node) && onClock(node)) users.add(node);
        return [];
      });
    const onlyClock = new Set<RtlSignal>();
    postOrder([clock], copies, (copy) => copy.width === 1 && onlyClock.add(copy));
    let readsOtherState = false;
    const inputsOf = (node: Node): Node[] => {
      if (mayHoldState(node) && !users.has(node)) {
        readsOtherState = true;
        return [];
      }
      const inputs: Node[] = [];
      forEachRead(node, (signal) => {
        if (!onlyClock.has(signal)) inputs.push(...signal.drivers);
      });
      return inputs;
    };
    postOrder(users, inputsOf, () => {});
    return readsOtherState;
  }

  #warn(clock: RtlSignal, location: SourceLocation | undefined): void {
    const copies = clock.endpoints.flatMap((node) =>
      node.kind === 'assign' && node.value === clock ? node.target : [],
    );
    const named = [clock, ...copies].find(({ name }) => name) ?? clock;
    const subject = named.name ? `the clock ${named}` : 'a clock';
    const home = clock.netlist ? ` of \`${clock.netlist.name}\`` : '';
    this.#context.report({
      code: 'derived-clock',
      subjects: [clock, named],
      message: `${subject}${home} is made by logic, so in a VHDL simulation it comes at least one delta cycle late`,
      spans: spanAt(clock.direction ? location : (named.location ?? location)),
      help: 'its registers may then see data from after the edge; use a clock enable instead, or simulate the Verilog',
    });
  }
}
