/** The netlist of one module while it is built. */
import { type Attributes, type Declaration, noAttributes } from '../../../ir/core/declaration.js';
import { assignment, bodiesOf, type Statement } from '../../../ir/core/statements.js';
import type { Type } from '../../../ir/core/types.js';
import { cast } from '../../../ir/logic/expressions.js';
import { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { limits } from '../../../ir/support/limits.js';
import type { SourceLocation } from '../../../ir/support/location.js';
import type { Hardware } from '../execute/host.js';
import type { Module } from '../model/design.js';
import { overLimit, type Report } from '../text/faults.js';
import type { Position } from '../text/sources.js';

function nestsDeeper(statement: Statement, levels: number): boolean {
  if (statement.kind === 'assign') return false;
  return levels === 0 || bodiesOf(statement).some((body) => body.some((inner) => nestsDeeper(inner, levels - 1)));
}

export class Builder implements Hardware {
  readonly netlist: RtlNetlist;
  /** The place, among the parts of the module, of the one that new statements belong to. */
  order = 0;
  readonly #statements: Statement[][] = [];
  readonly #locations = new Map<Position, SourceLocation>();

  constructor(
    { at, attributes }: Module,
    name: string,
    readonly report: Report,
  ) {
    this.netlist = Object.assign(new RtlNetlist(name), { imported: true, attributes, location: this.locate(at) });
    this.netlist.needsRaising = false;
    this.netlist.trimsRegisters = true;
  }

  get size(): number {
    return this.netlist.idLimit;
  }

  addWire(type: Type, name: string, at: Position, attributes: Attributes = noAttributes): RtlSignal {
    return this.netlist.addWire(type, this.invented(name, at, attributes));
  }

  /** The details of a signal that the source does not declare. */
  invented(name: string, at: Position, attributes: Attributes = noAttributes): Partial<Declaration> {
    return { name, invented: true, attributes, location: this.locate(at) };
  }

  addStatements(statements: readonly Statement[], at: Position): void {
    this.#statements[this.order] ??= [];
    for (const statement of statements) {
      if (nestsDeeper(statement, limits.nesting))
        overLimit(at, `\`if\` and \`case\` are nested more than ${limits.nesting} deep`);
      this.#statements[this.order].push(statement);
    }
  }

  /** An assignment of a value of either sign to some bits of a wire. */
  assignment(wire: RtlSignal, value: RtlSignal, at: Position, offset = 0, index?: RtlSignal): Statement {
    const signed = wire.type.signed && value.width === wire.width && !index;
    return assignment(wire, this.own(cast(value, signed)), this.locate(at), offset, index && this.own(index));
  }

  assign(wire: RtlSignal, value: RtlSignal, at: Position, offset = 0): void {
    this.addStatements([this.assignment(wire, value, at, offset)], at);
  }

  own(signal: RtlSignal): RtlSignal {
    return this.netlist.own(signal);
  }

  locate(at: Position): SourceLocation {
    const location = this.#locations.get(at) ?? this.report.sources.locationOf(at);
    this.#locations.set(at, location);
    return location;
  }

  /** Puts the statements so far into the netlist, in the order of the source. */
  flush(): void {
    for (const statement of this.#statements.splice(0).flat()) this.netlist.addStatement(statement);
  }
}
