/** Builds pipelines: the valid and ready signals of each stage, and the registers that carry values between stages. */
import { assignTo } from '../builder/assign.js';
import { checkName, checkOptions, declare } from '../builder/declare.js';
import { condition } from '../builder/operands.js';
import { assignment } from '../core/statements.js';
import { bitType } from '../core/types.js';
import type { RtlNetlist } from '../netlist.js';
import type { Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { callerLocation, type SourceLocation } from '../support/location.js';
import { declareValue } from './declare.js';
import type { Domain } from './domain.js';
import { assignValue, fromBits, refuseAsNumber, shapeOf, type Value } from './shapes.js';

declare const valueTag: unique symbol;

/** A value that one stage has put into a pipeline, for that stage and later ones to get. */
export interface Carried<V> {
  readonly name: string;
  readonly [valueTag]?: V;
}

/** The signals of a stream that a pipeline needs. */
interface Handshake {
  readonly valid: RtlSignal<1>;
  readonly ready: RtlSignal<1>;
}

export interface Stage {
  /** 1 while the stage holds an item. */
  readonly valid: RtlSignal<1>;
  /** 1 when the stage can take an item at the next edge, because it is empty or its item leaves. */
  readonly ready: RtlSignal<1>;
  /** 1 when the item moves on at the next edge. */
  readonly fires: RtlSignal<1>;
  /** Names a value of this stage's item. It gets a register in each later stage, as far as one asks for it. */
  put<V extends Value>(name: string, value: V): Carried<V>;
  /** The carried value that belongs to this stage's item. */
  get<V>(carried: Carried<V>): V;
  /** Keeps the item here while the condition holds. Earlier stages fill their gaps and then wait too. */
  stallIf(condition: Operand<1>): void;
  /** Drops the item at the next edge while the condition holds, even if it is stalled. */
  flushIf(condition: Operand<1>): void;
}

export type Pipeline<N extends string> = Readonly<Record<N, Stage>>;

export interface PipelineOptions {
  /** The stream that feeds the first stage. Without one, the first stage always has an item. */
  readonly from?: Handshake;
  /** The stream that takes items from the last stage. Assign its `data` yourself. Without one, items just leave. */
  readonly into?: Handshake;
}

/**
 * Like `m.if` with one assignment. The location is passed in, because the user's call is too deep in the stack for
 * `m.if` to find.
 */
function assignIf(m: RtlNetlist, test: Operand<1>, target: Value, value: unknown, location?: SourceLocation): void {
  m.drafts.openIf(location).elseIf(test, () => assignValue(target, value, location));
}

/** Drives a wire with the `or` of the conditions given to the returned function, which is one line in the HDL. */
function gather(m: RtlNetlist, wire: RtlSignal, location: SourceLocation | undefined): (reason: Operand<1>) => void {
  let reasons = m.own(condition(false));
  let statement = assignment(wire, reasons, location);
  m.addStatement(statement);
  return (reason) => {
    // Replacing a statement commits the open branch, which would take quadratic time over the cases of a switch.
    if (m.drafts.conditional) return assignIf(m, reason, wire, 1, callerLocation());
    const previous = statement;
    reasons = m.own(reasons.or(m.own(condition(reason))));
    statement = assignment(wire, reasons, callerLocation());
    m.replaceStatement(previous, statement);
  };
}

class Stages {
  readonly stages: Stage[];
  /** For each carried value, its copy in each stage that has one. */
  readonly #copies = new Map<Carried<unknown>, (Value | undefined)[]>();

  constructor(
    readonly domain: Domain,
    readonly names: readonly string[],
    { from, into }: PipelineOptions,
    location: SourceLocation | undefined,
  ) {
    const m = domain.netlist;
    const lints = { 'unused-signal': { level: 'allow', reason: 'every stage has it' } } as const;
    const wire = (name: string): RtlSignal => declare(m, name, bitType, undefined, { lints }, location);
    const reg = (name: string): RtlSignal =>
      declare(m, name, bitType, undefined, { ...domain.options, defVal: 0 }, location);
    const assign = (target: RtlSignal, value: Operand): void => assignTo(target, value, location);
    const controls = names.map((name, index) => ({
      valid: index === 0 ? wire(`${name}_valid`) : reg(`${name}_valid`),
      ready: wire(`${name}_ready`),
      fires: wire(`${name}_fires`),
      stall: wire(`${name}_stall`),
      flush: wire(`${name}_flush`),
    }));
    assign(controls[0].valid, from?.valid ?? 1);
    if (from) assign(from.ready, controls[0].ready);
    this.stages = controls.map(({ valid, ready, fires, stall, flush }, index) => {
      const next = controls.at(index + 1);
      const offered = valid.and(stall.not()).and(flush.not());
      const onward = next?.ready ?? into?.ready;
      assign(fires, onward ? offered.and(onward) : offered);
      // Not built on `fires`, so that it folds to 1 in a stage that never waits.
      const free = stall.not().and(onward ?? true);
      assign(ready, valid.not().or(flush).or(free));
      if (next) assignIf(m, next.ready, next.valid, fires, location);
      else if (into) assign(into.valid, offered);
      return {
        valid,
        ready,
        fires,
        put: (name, value) => this.#put(index, name, value),
        get: (carried) => this.#get(index, carried),
        stallIf: gather(m, stall, location),
        flushIf: gather(m, flush, location),
      };
    });
  }

  #put<V extends Value>(stage: number, name: string, value: V): Carried<V> {
    const wire = this.domain.netlist.wire(`${this.names[stage]}_${checkName(name)}`, value);
    const help = 'fetch it with the `get` of a stage, and use the methods of that';
    const carried = Object.freeze({ name, [Symbol.toPrimitive]: refuseAsNumber(() => `\`${name}\``, help) });
    this.#copies.set(carried, [...new Array(stage).fill(undefined), wire]);
    return carried;
  }

  #get<V>(stage: number, carried: Carried<V>): V {
    const { netlist, options } = this.domain;
    const copies =
      this.#copies.get(carried) ?? fail('pipeline', '`get` takes what `put` returned, in the same pipeline');
    const location = callerLocation();
    for (let previous = copies.at(-1); previous && copies.length <= stage; previous = copies.at(-1)) {
      const source = previous;
      const shape = shapeOf(previous);
      const at = copies.length;
      // Data needs no reset, since `valid` has one. Its power-up value keeps `x` out of a simulation.
      const clocking = { clk: options.clk, edge: options.edge, defVal: fromBits(shape, 0) };
      const register = declareValue(netlist, `${this.names[at]}_${carried.name}`, shape, undefined, clocking, location);
      netlist.drafts.outside(() => assignIf(netlist, this.stages[at].ready, register, source, location));
      copies.push(register);
    }
    const origin = this.names[copies.findIndex((copy) => copy !== undefined)];
    const copy =
      copies[stage] ??
      fail(
        'pipeline',
        `\`${carried.name}\` arises in \`${origin}\`, so \`${this.names[stage]}\` is too early to get it`,
      );
    return copy as V;
  }
}

/** A pipeline with the named stages, in order. Each stage after the first is a cycle later. */
export function pipeline<const N extends string>(
  domain: Domain,
  stages: readonly N[],
  options?: PipelineOptions,
): Pipeline<N>;
export function pipeline(domain: Domain, names: readonly string[], options: PipelineOptions = {}): Pipeline<string> {
  checkOptions(options, ['from', 'into']);
  if (names.length === 0) fail('pipeline', 'a pipeline needs at least one stage');
  if (domain.netlist.drafts.conditional)
    fail('pipeline', 'a pipeline cannot be inside a branch', 'hold it with `stallIf`');
  const { stages } = new Stages(domain, names.map(checkName), options, callerLocation());
  return Object.freeze(Object.fromEntries(names.map((name, index) => [name, stages[index]])));
}
