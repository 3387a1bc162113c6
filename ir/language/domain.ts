import {
  checkOptions,
  clockingFrom,
  type Documentation,
  type DomainOptions,
  type RegisterOptions,
} from '../builder/declare.js';
import { bitType, type Type } from '../core/types.js';
import type { RtlNetlist } from '../netlist.js';
import type { Operand, RtlSyncSignal } from '../signal.js';
import { callerLocation } from '../support/location.js';
import { declareValue, type ValueOptions } from './declare.js';
import type { Composite, Shape, Value, ValueOf } from './shapes.js';

/** A clock with its resets. */
export class Domain {
  readonly netlist: RtlNetlist;
  readonly options: DomainOptions;

  /** @internal */
  constructor(netlist: RtlNetlist, options: DomainOptions) {
    checkOptions(options, ['clk', 'edge', 'syncRst', 'asyncRst', 'resetActive']);
    clockingFrom(netlist, options);
    this.netlist = netlist;
    this.options = options;
  }

  /** Declares a register. `defVal` is its value at power-up and on reset; without one it is not reset. */
  reg<W extends number = 1>(
    name: string,
    type?: Type<W>,
    defVal?: Operand<NoInfer<W>>,
    options?: Documentation & Pick<RegisterOptions<W>, 'nopVal' | 'resetVal'>,
  ): RtlSyncSignal<NoInfer<W>>;
  reg<V, I>(
    name: string,
    shape: Composite<V, I>,
    defVal?: NoInfer<I>,
    options?: Documentation & Pick<ValueOptions<NoInfer<I>>, 'nopVal' | 'resetVal'>,
  ): V;
  reg<S extends Shape>(name: string, shape: S, defVal?: ValueOf<S>, options?: Documentation): ValueOf<S>;
  reg(name: string, shape: Shape = bitType, defVal?: unknown, options: ValueOptions = {}): Value {
    const { clk, edge } = this.options;
    const clocking = (defVal ?? options.resetVal) === undefined ? { clk, edge } : this.options;
    return declareValue(this.netlist, name, shape, undefined, { ...options, ...clocking, defVal }, callerLocation());
  }
}
