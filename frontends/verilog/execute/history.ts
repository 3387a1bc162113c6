/**
 * What a variable holds at some point of a process, after its blocking assignments. The value is an expression where no
 * condition is involved. Otherwise it is a new wire with the same `if` and `case` as the source, and not a tree of `?:`, so
 * that it leaves `x` wherever the source does:
 *
 *     if (c) t = a; else t = b;          if (c) t' = a; else t' = b;
 *     y = t + 1;                   =>    y = t' + 1;
 *     t = 0;                             t = 0;
 */
import { mask } from '../../../ir/core/bits.js';
import { assignment, type Statement } from '../../../ir/core/statements.js';
import { uint } from '../../../ir/core/types.js';
import { alwaysAssigned } from '../../../ir/logic/coverage.js';
import { cast, concatenate, slice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Position } from '../text/sources.js';
import { armCount, statementFor, type Test, type Write } from './actions.js';
import type { Hardware } from './host.js';
import type { Slot } from './storage.js';

interface Range {
  readonly offset: number;
  readonly width: number;
}

/** The end of an `if` or `case`, with the last version of each arm that assigned the slot. */
export interface Merge {
  readonly kind: 'merge';
  readonly at: Position;
  readonly test: Test;
  readonly arms: ReadonlyMap<number, Version>;
}

export interface Version {
  /** Missing if it is the first, or if `whole` says all. */
  readonly previous: Version | undefined;
  readonly step: Pick<Write, 'kind' | 'at' | 'offset' | 'index' | 'value'> | Merge | undefined;
  /** The bits that the step may write lie from `low` up to below `end`. */
  readonly low: number;
  readonly end: number;
  /** Whether this or an earlier step has a dynamic offset. Then no wire can stand for only some of the bits. */
  readonly indexed: boolean;
  /** The number of conditions around the step. */
  readonly depth: number;
  whole: RtlSignal | undefined;
  wires: (Range & { readonly wire: RtlSignal })[] | undefined;
}

interface Pending extends Range {
  readonly wire: RtlSignal;
  readonly slot: Slot;
  readonly version: Version;
  readonly at: Position;
}

function overlaps({ low, end }: Version, { offset, width }: Range): boolean {
  return low < offset + width && offset < end;
}

function covers(outer: Range, inner: Range): boolean {
  return outer.offset <= inner.offset && inner.offset + inner.width <= outer.offset + outer.width;
}

function knownPart({ whole, wires }: Version, range: Range): RtlSignal | undefined {
  if (whole) return range.width === whole.width ? whole : slice(whole, range.offset, range.width);
  const found = wires?.find((each) => covers(each, range));
  return found && slice(found.wire, range.offset - found.offset, range.width);
}

export class History {
  /** Wires whose statements are written at the end, when it is known which version is the last. */
  readonly #pending: Pending[] = [];

  constructor(readonly hardware: (at: Position) => Hardware) {}

  read(slot: Slot, offset: number, width: number, at: Position, version = slot.version): RtlSignal {
    const whole = version ? version.whole : slot.initial(at);
    if (whole) return width === whole.width ? whole : slice(whole, offset, width);
    const parts: { readonly offset: number; readonly signal: RtlSignal }[] = [];
    let open: Range[] = [{ offset, width }];
    for (let current = version; current && open.length > 0; current = current.previous) {
      const step = current;
      if (!step.whole && !step.wires && !open.some((range) => overlaps(step, range))) continue;
      open = open.flatMap((range) =>
        this.#resolve(slot, step, range, at, (low, signal) => parts.push({ offset: low, signal })),
      );
    }
    for (const range of open)
      parts.push({ offset: range.offset, signal: slice(slot.initial(at), range.offset, range.width) });
    const result = concatenate(parts.sort((left, right) => right.offset - left.offset).map(({ signal }) => signal));
    if (version && width === slot.width && result.operator?.op === 'concat') version.whole = result;
    return result;
  }

  /** Reports the bits of a range that one version decides, and returns those that earlier versions decide. */
  #resolve(
    slot: Slot,
    version: Version,
    range: Range,
    at: Position,
    found: (offset: number, signal: RtlSignal) => void,
  ): Range[] {
    const { step, low, end } = version;
    const known = knownPart(version, range);
    if (!known && (!step || !overlaps(version, range))) return [range];
    const from = Math.max(low, range.offset);
    const to = Math.min(end, range.offset + range.width);
    if (known) found(range.offset, known);
    else if (step?.kind === 'write' && !step.index) {
      found(from, slice(step.value, from - low, to - from));
      const rest = [
        { offset: range.offset, width: from - range.offset },
        { offset: to, width: range.offset + range.width - to },
      ];
      return rest.filter(({ width }) => width > 0);
    } else {
      const held = version.indexed ? { offset: 0, width: slot.width } : range;
      const wire = this.hardware(at).addWire(uint(held.width), slot.variable.name, at);
      version.wires = [...(version.wires ?? []), { ...held, wire }];
      this.#pending.push({ ...held, wire, slot, version, at });
      found(range.offset, slice(wire, range.offset - held.offset, range.width));
    }
    return [];
  }

  /**
   * Drives the wires that reads have asked for. `settled` gives the signal of a slot that always holds its last version, if
   * there is one. A wire for that version only copies it.
   */
  finish(settled: (slot: Slot) => RtlSignal | undefined = () => undefined): void {
    for (const pending of this.#pending) {
      const { wire, slot, version, offset, width, at } = pending;
      const hardware = this.hardware(at);
      const assign = (value: RtlSignal): Statement =>
        assignment(wire, hardware.own(cast(value, false)), hardware.locate(at));
      const { statements, earlier } = this.#statements(pending, version, undefined);
      const isOpen = earlier !== 'replaced' && alwaysAssigned(statements).get(wire) !== mask(width);
      const before = isOpen ? earlier : 'replaced';
      const copied = before !== 'initial' && this.#isLast(pending) ? settled(slot) : undefined;
      if (copied) hardware.addStatements([assign(slice(copied, offset, width))], at);
      else if (before === 'replaced') hardware.addStatements(statements, at);
      else {
        const start =
          before === 'initial' ? slice(slot.initial(at), offset, width) : this.read(slot, offset, width, at, before);
        hardware.addStatements([assign(start), ...statements], at);
      }
    }
    this.#pending.length = 0;
  }

  /** Whether the process does not write these bits after this version. Only the last few steps are searched. */
  #isLast(pending: Pending): boolean {
    let version = pending.slot.version;
    for (let steps = 0; version && version !== pending.version; version = version.previous) {
      if (overlaps(version, pending) || ++steps > 64) return false;
    }
    return version !== undefined;
  }

  /**
   * The statements that lead to `last` from the version `first`, or from as far back as is needed, and what comes before
   * them. They stop at a version from outside the current branch, which other branches may share.
   */
  #statements(
    pending: Pending,
    last: Version,
    first: { readonly version: Version | undefined } | undefined,
  ): { statements: Statement[]; earlier: Version | 'initial' | 'replaced' } {
    const { wire, offset, width } = pending;
    const hardware = this.hardware(pending.at);
    const reversed: Statement[] = [];
    const assign = (value: RtlSignal, at: Position, from = 0, index?: RtlSignal): unknown =>
      reversed.push(assignment(wire, hardware.own(cast(value, false)), hardware.locate(at), from, index));
    let version: Version | undefined = last;
    for (; version && version !== first?.version; version = version.previous) {
      if (!first && version.depth < last.depth) return { statements: reversed.reverse(), earlier: version };
      const { step, low, end, previous }: Version = version;
      // What is known of the pending version itself is the pending wire.
      const known = version === pending.version ? undefined : knownPart(version, pending);
      if (known) assign(known, step?.at ?? pending.at);
      else if (!step || !overlaps(version, pending)) continue;
      else if (step.kind === 'merge') {
        const bodies = Array.from({ length: armCount(step.test) }, (_, arm) => {
          const inner = step.arms.get(arm);
          return inner ? this.#statements(pending, inner, { version: previous }).statements : [];
        });
        reversed.push(...statementFor(step.test, bodies, hardware.locate(step.at)));
      } else if (step.index) assign(step.value, step.at, 0, step.index);
      else {
        const from = Math.max(low, offset);
        assign(slice(step.value, from - low, Math.min(end, offset + width) - from), step.at, from - offset);
      }
      if (known || (step?.kind === 'write' && !step.index && covers({ offset: low, width: end - low }, pending))) {
        return { statements: reversed.reverse(), earlier: 'replaced' };
      }
    }
    return { statements: reversed.reverse(), earlier: 'initial' };
  }
}
