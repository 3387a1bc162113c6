/** Prints processes and assertions as Verilog `always` blocks. */
import { bitRange } from '../../ir/core/bits.js';
import { conditional, operation } from '../hdl/build.js';
import type { RaceFreeProcess, Rollback } from '../hdl/races/syntax.js';
import type {
  Arm,
  ClockedBlock,
  Conditional,
  Constant,
  HdlAssertion,
  Net,
  Selection,
  Step,
  Store,
  Trigger,
} from '../hdl/syntax.js';
import type { Writer } from '../hdl/writer.js';
import type { Edition } from './editions.js';
import { dynamicRange, literal, stringLiteral, verilogExpression, verilogOperand } from './expressions.js';

/** Parsers nest each `else if`, and run out of stack on long chains. Those become a `case (1'b1)`. */
const longestChain = 200;

function label({ type, bits, symbol }: Constant): string {
  return symbol?.name ?? literal(type, bits, '?');
}

function event({ signal, edge }: Trigger): string {
  return `${edge === 'rising' ? 'posedge' : 'negedge'} ${verilogExpression(signal)}`;
}

class StepPrinter {
  constructor(
    readonly out: Writer,
    readonly operator: '=' | '<=',
    /** These always take a blocking assignment. */
    readonly variables: ReadonlySet<Net> = new Set(),
  ) {}

  steps(body: readonly Step[]): void {
    for (const step of body) {
      if (step.kind === 'store') this.out.code(this.#store(step));
      else if (step.kind === 'if') this.#if(step);
      else this.#case(step);
    }
  }

  #store({ target, offset, index, value }: Store): string {
    const { width } = value.type;
    const range = index ? dynamicRange(index, width) : width < target.type.width ? bitRange(offset, width) : '';
    const operator = target.kind === 'net' && this.variables.has(target.net) ? '=' : this.operator;
    return `${verilogExpression(target)}${range} ${operator} ${verilogExpression(value)};`;
  }

  /** The head and body on one line, if the body is at most one assignment and that fits. */
  #oneLine(head: string, body: readonly Step[]): string | undefined {
    if (body.length === 0) return `${head} ;`;
    const line = body.length === 1 && body[0].kind === 'store' ? `${head} ${this.#store(body[0])}` : undefined;
    return line && this.out.fits(line) ? line : undefined;
  }

  #if({ arms, otherwise }: Conditional): void {
    if (arms.length > longestChain) {
      const items = arms.map(({ condition, body }) => [verilogOperand(condition), body] as const);
      this.#items("case (1'b1)", [...items, ['default', otherwise]]);
      return;
    }
    const head = ({ condition }: Arm, index: number): string =>
      `${index > 0 ? 'else ' : ''}if (${verilogExpression(condition)})`;
    const parts = arms.map((arm, index) => [head(arm, index), arm.body] as const);
    if (otherwise.length > 0) parts.push(['else', otherwise]);
    const short = parts.every(([, body]) => body.length <= 1)
      ? parts.map(([text, body]) => this.#oneLine(text, body))
      : undefined;
    if (short?.every((line) => line !== undefined)) {
      for (const line of short) this.out.line(line);
      return;
    }
    for (const [index, [text, body]] of parts.entries()) {
      this.out.code(`${index > 0 ? 'end ' : ''}${text} begin`);
      this.out.indented(() => this.steps(body));
    }
    this.out.line('end');
  }

  #case({ subject, cases, otherwise, otherwiseLabels }: Selection): void {
    const wild = cases.some(({ labels }) => labels.some(({ bits }) => bits.unknown));
    const items = cases.map(({ labels, body }) => [labels.map(label).join(', '), body] as const);
    const remark = otherwiseLabels.length === 1 ? ` /* ${label(otherwiseLabels[0])} */` : '';
    this.#items(`${wild ? 'casez' : 'case'} (${verilogOperand(subject)})`, [...items, [`default${remark}`, otherwise]]);
  }

  #items(head: string, items: readonly (readonly [string, readonly Step[]])[]): void {
    const { out } = this;
    out.code(head);
    out.indented(() => {
      for (const [labels, body] of items) {
        const line = this.#oneLine(`${labels}:`, body);
        out.code(line ?? `${labels}: begin`);
        if (line) continue;
        out.indented(() => this.steps(body));
        out.line('end');
      }
    });
    out.line('endcase');
  }
}

/** Prints steps with blocking assignments, as a function has them. */
export function printSteps(out: Writer, body: readonly Step[]): void {
  new StepPrinter(out, '=').steps(body);
}

/**
 * The last non-blocking assignment wins, so this one cancels what an earlier run in the same instant has scheduled. It
 * is hidden from Verilator, which would no longer recognise the latch. Verilator sorts logic before it runs it, so it
 * has no glitches.
 */
function printRollback(out: Writer, { snapshots }: Rollback): void {
  out.line('`ifndef SYNTHESIS `ifndef VERILATOR');
  out.line('// A glitch of the enable must not change the latch.');
  for (const { latch } of snapshots) out.code(`${latch.name} <= ${latch.name};`);
  out.line('`endif `endif');
}

function always(
  out: Writer,
  head: string,
  { kind, variables, rollback }: RaceFreeProcess,
  body: readonly Step[],
): void {
  out.code(`${head} begin`);
  out.indented(() => {
    if (rollback) printRollback(out, rollback);
    // A latch is state: a flip-flop on the edge that opens it must still see its old value.
    new StepPrinter(out, kind === 'combinational' ? '=' : '<=', new Set(variables)).steps(body);
  });
  out.line('end');
}

function clocked(out: Writer, keyword: string, process: RaceFreeProcess, { clock, resets, body }: ClockedBlock): void {
  const events = [clock, ...resets.map(({ trigger }) => trigger)].map(event);
  const arms = resets.map(({ trigger: { signal, edge }, body }): Arm => {
    return { condition: edge === 'rising' ? signal : operation('not', signal.type, [signal]), body };
  });
  always(out, `${keyword} @(${events.join(' or ')})`, process, conditional(arms, body));
}

export function printProcess(out: Writer, process: RaceFreeProcess, edition: Edition): void {
  const keyword = edition.always(process);
  out.comment('//', process.comment);
  if (process.kind === 'clocked') for (const block of process.blocks) clocked(out, keyword, process, block);
  else always(out, keyword, process, process.body);
}

/** Without a clock a glitch can trip the check, so only a clocked one ends the simulation. */
export function printAssertion(out: Writer, { condition, clock, message }: HdlAssertion): void {
  const failed = verilogExpression(operation('not', condition.type, [condition]));
  out.code(`always @${clock ? `(${event(clock)})` : '*'} if (${failed}) begin`);
  out.indented(() => {
    out.line(`$display("%m: assertion failed: %s", ${stringLiteral(message)});`);
    if (clock) out.line('$finish;');
  });
  out.line('end');
}
