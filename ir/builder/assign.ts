/**
 * Builds assignments, tri-state drivers and assertions. The target of an assignment may be a *view*: a slice, cast,
 * concatenation or dynamic part of declared signals. Writing to a view becomes writes to the signals behind it.
 */
import type { Edge } from '../core/cells.js';
import { assignment, exactPattern, type Statement } from '../core/statements.js';
import { bitsToCount } from '../core/types.js';
import { both, either, inverse } from '../logic/conditions.js';
import { binary, cast, compare, constantLike, resize, slice } from '../logic/expressions.js';
import type { RtlNetlist } from '../netlist.js';
import type { Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import type { SourceLocation } from '../support/location.js';
import { checkOptions, clockFrom } from './declare.js';
import { condition, typed } from './operands.js';

/** Bits of a declared signal. */
export interface Place {
  readonly target: RtlSignal;
  readonly offset: number;
}

/** The declared signal that `view` is, or is a cast or a constant slice of. */
function placeOf(view: RtlSignal): Place | undefined {
  let target = view;
  let offset = 0;
  while (target.operator?.op === 'slice' || target.operator?.op === 'cast') {
    offset += target.operator.offset;
    target = target.operator.operands[0];
  }
  return isPlain(target) ? { target, offset } : undefined;
}

/** A value in the type that a write to `target` needs: the target's own if it is whole, and otherwise unsigned. */
export function fitted(target: RtlSignal, value: RtlSignal): RtlSignal {
  return cast(value, value.width === target.width && target.type.signed);
}

/** Whether a view is simply a declared signal, and not a constant, an expression or a selected array element. */
export function isPlain(view: RtlSignal): boolean {
  return !view.operator && !view.constant && !view.netlist?.drafts.selections.has(view);
}

function assignable(signal: RtlSignal): RtlSignal {
  if (signal.direction === 'input') fail('driven-input', `${signal} is an input and cannot be assigned`);
  if (signal.bus) fail('bus', `${signal} is a bus and cannot be assigned`, 'use `drive(value, enable)`');
  return signal.isRegister() ? signal.next : signal;
}

/** Statements that write `value` to the bits of `view` from `offset` up. */
function writeAt(view: RtlSignal, offset: number, value: RtlSignal, location?: SourceLocation): Statement[] {
  const { operator } = view;
  const selection = view.netlist?.drafts.selections.get(view);
  if (selection) {
    const { index, choices } = selection;
    const cases = choices.map((choice, at) => ({
      patterns: [exactPattern(BigInt(at), index.width)],
      body: writeAt(choice, offset, value, location),
    }));
    return [{ kind: 'switch', subject: index, cases, otherwise: [], location }];
  }
  if (!operator && !view.constant) return [assignment(assignable(view), fitted(view, value), location, offset)];
  switch (operator?.op) {
    case 'slice':
    case 'cast':
      return writeAt(operator.operands[0], operator.offset + offset, value, location);
    case 'concat': {
      let start = view.width;
      return operator.operands.flatMap((operand) => {
        start -= operand.width;
        const low = Math.max(start, offset);
        const width = Math.min(start + operand.width, offset + value.width) - low;
        return width > 0 ? writeAt(operand, low - start, slice(value, low - offset, width), location) : [];
      });
    }
    case 'part':
      return writeAtIndex(operator.operands[0], plus(operator.operands[1], offset), value, location);
    default:
      fail('not-assignable', `${view} cannot be assigned`, 'assign to a signal, or to its `slice`, `bit` or `part`');
  }
}

/** `index + offset`, wide enough not to wrap. */
function plus(index: RtlSignal, offset: number): RtlSignal {
  if (offset === 0) return index;
  const wide = resize(index, Math.max(index.width, bitsToCount(offset + 1)) + 1);
  return binary('add', wide, constantLike(wide, BigInt(offset)));
}

/** Statements that write `value` to the bits of `view` from `index` up, leaving out bits that fall outside it. */
function writeAtIndex(view: RtlSignal, index: RtlSignal, value: RtlSignal, location?: SourceLocation): Statement[] {
  if (view.operator?.op === 'extend' && !view.type.signed) {
    // A part that is wider than its vector reads through an extension, whose added bits are out of range.
    const [vector] = view.operator.operands;
    return writeAtIndex(vector, index, slice(value, 0, Math.min(value.width, vector.width)), location);
  }
  if (isPlain(view)) return [assignment(assignable(view), cast(value, false), location, 0, index)];
  // The view's bounds are not those of the signal behind it, so each position that the index can take gets a branch.
  const positions = Math.min(view.width, 2 ** index.width);
  const branches = Array.from({ length: positions }, (_, position) => ({
    condition: compare('eq', index, constantLike(index, BigInt(position))),
    body: writeAt(view, position, slice(value, 0, Math.min(value.width, view.width - position)), location),
  }));
  return [{ kind: 'if', branches, otherwise: [], location }];
}

function describeTarget(view: RtlSignal): string {
  return view.name ? view.toString() : 'the target';
}

/** The statements that assign `value` to a signal or to a view of signals. */
export function assignmentsTo(view: RtlSignal, value: Operand, location: SourceLocation | undefined): Statement[] {
  const checked = typed(value, view.type, () => describeTarget(view));
  if (view.width === 0) return [];
  const { netlist } = view;
  return netlist ? writeAt(netlist.own(view), 0, netlist.own(checked), location) : writeAt(view, 0, checked);
}

export function assignTo(view: RtlSignal, value: Operand, location: SourceLocation | undefined): void {
  for (const statement of assignmentsTo(view, value, location)) view.netlist?.drafts.append(statement);
}

/** The bits of a wire that `view` stands for, where a tri-state driver or a bus port is to join them. */
export function busPlace(view: RtlSignal): Place {
  const place = placeOf(view);
  if (!place || place.target.isRegister() || place.target.register || place.target.direction === 'input') {
    fail('bus', `${view} cannot be part of a bus`, 'use a wire, an output or an `inout`, or a constant slice of one');
  }
  return place;
}

export function driveBus(view: RtlSignal, value: Operand, enable: Operand, location: SourceLocation | undefined): void {
  const checked = typed(value, view.type, () => describeTarget(view));
  if (view.width === 0) return;
  const { target, offset } = busPlace(view);
  const { netlist } = target;
  netlist?.addCell({
    kind: 'tristate',
    target,
    offset,
    value: netlist.own(fitted(target, checked)),
    enable: enabledOnPath(netlist, enable),
    location,
  });
}

/** 1 while `enable` is 1 and the body that the builder is in runs. */
export function enabledOnPath(netlist: RtlNetlist, enable: Operand = true): RtlSignal {
  return netlist.own(both(netlist.drafts.pathCondition(), netlist.own(condition(enable, 'an enable'))));
}

export function addAssertion(
  netlist: RtlNetlist,
  asserted: Operand,
  message: string,
  options: { readonly clk?: RtlSignal; readonly edge?: Edge },
  location: SourceLocation | undefined,
): void {
  checkOptions(options, ['clk', 'edge']);
  const { clk, edge } = options;
  const holds = netlist.own(either(inverse(netlist.drafts.pathCondition()), netlist.own(condition(asserted))));
  const clock = clk && clockFrom(netlist, clk, edge);
  netlist.addCell({ kind: 'assertion', condition: holds, clock, message: String(message), location });
}
