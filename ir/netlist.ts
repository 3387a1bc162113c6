import type { Graph } from '@dagrejs/graphlib';
import { addAssertion } from './builder/assign.js';
import {
  attributesOf,
  checkName,
  checkOptions,
  type Documentation,
  type DomainOptions,
  declare,
  documentationOptions,
  lintsOf,
  type RegisterOptions,
  type WireOptions,
} from './builder/declare.js';
import { Drafts, type IfChain, type SwitchCases } from './builder/drafts.js';
import { addInstance, type Connections, type InstanceOptions } from './builder/instances.js';
import { addMemory, type MemoryOptions } from './builder/memories.js';
import type { Edge, Instance } from './core/cells.js';
import type { Attributes } from './core/declaration.js';
import type { Node } from './core/nodes.js';
import { NetlistStore } from './core/store.js';
import { bitType, type Type } from './core/types.js';
import { toGraph } from './design/graph.js';
import { validate } from './design/validate.js';
import {
  declareMemory,
  declareValue,
  type ShapedMemory,
  type ShapedMemoryOptions,
  type ValueOptions,
} from './language/declare.js';
import { Domain } from './language/domain.js';
import { type ConnectionsOf, instantiate } from './language/instantiate.js';
import { type AnyIo, type Bundle, declareBundle, declarePorts, type Io, type Ports } from './language/ports.js';
import {
  assignValue,
  type Composite,
  isComposite,
  type Shape,
  shapeOf,
  type Value,
  type ValueOf,
} from './language/shapes.js';
import type { LintSetting } from './lints/reporter.js';
import { replaceUses } from './logic/substitute.js';
import type { Memory } from './memory.js';
import type { Operand, RtlSignal, RtlSyncSignal } from './signal.js';
import { callerLocation, type SourceLocation } from './support/location.js';
// Loading the class lets the store create signals.
import './signal.js';

export interface NetlistOptions extends Documentation {
  /** The module is defined elsewhere. It has only ports, is not emitted, and its instances may have parameters. */
  readonly blackBox?: boolean;
}

declare const moduleTag: unique symbol;

/** A netlist whose ports the type checker knows. `defineModule` makes one. */
export type Module<P> = RtlNetlist & { readonly [moduleTag]: P };

/** A netlist whose ports are checked only when the design is built. */
export type UntypedModule = RtlNetlist & { readonly [moduleTag]?: undefined };

/** One module of a design, with the methods that build it. */
export class RtlNetlist extends NetlistStore {
  name: string;
  doc: string | undefined;
  attributes: Attributes;
  location: SourceLocation | undefined;
  readonly blackBox: boolean;
  /** Whether the module was read from another tool's output. Lints that deny by default only warn there. */
  imported = false;
  #needsRaising: boolean | undefined;
  /** @internal Whether the optimiser may cut constant bits off registers, as off a Verilog `integer` that holds far less. */
  trimsRegisters = false;

  /** @internal The levels of lints that are set on the module. */
  lints: readonly LintSetting[] | undefined;
  /** @internal */
  readonly drafts: Drafts = new Drafts(this);
  /** @internal Where the builder first saw each instance and memory name, keyed by kind and name. */
  readonly labels = new Map<string, SourceLocation | undefined>();

  /** @internal Where each comparison was first written, for the lint that cites it. */
  readonly comparisons = new Map<RtlSignal, SourceLocation | undefined>();

  /** @internal The ports, wires and registers of composite types, by name. Copies of the netlist have only their leaves. */
  readonly values = new Map<string, Value>();
  /** @internal The word types of the memories that have composite ones. */
  readonly wordShapes = new Map<Memory, Composite>();
  /** @internal The ports that `io` declared. */
  portDescriptions: Ports | undefined;

  constructor(name: string, options: NetlistOptions = {}) {
    super();
    this.name = checkName(name);
    checkOptions(options, ['blackBox', ...documentationOptions]);
    this.doc = options.doc;
    this.attributes = attributesOf(options);
    this.lints = lintsOf(options);
    this.blackBox = options.blackBox ?? false;
    this.location = callerLocation();
  }

  /**
   * @internal Whether the logic is a netlist's cells, with muxes where its source had statements. The optimiser then
   * raises them again. Until it is set, an imported module is taken to be such a netlist.
   */
  get needsRaising(): boolean {
    return this.#needsRaising ?? this.imported;
  }
  /** @internal */
  set needsRaising(value: boolean) {
    this.#needsRaising = value;
  }

  /** @internal */
  protected override get netlist(): RtlNetlist {
    return this;
  }

  /** @internal */
  override flush(): void {
    this.drafts.flush();
  }

  /** Declares ports from their descriptions, such as `{ a: input(uint(8)), results: stream(uint(8)) }`. */
  io<P extends Ports>(ports: P): Io<P>;
  io(ports: Ports): unknown {
    return declarePorts(this, ports, callerLocation());
  }

  /** Declares a wire for each port of a bundle. */
  bundle<F extends Ports>(name: string, ports: Bundle<F>): Io<F>;
  bundle(name: string, ports: Bundle): unknown {
    return declareBundle(this, name, ports, callerLocation());
  }

  /** Declares an input port. */
  input<W extends number = 1>(name: string, type?: Type<W>, options?: Documentation): RtlSignal<NoInfer<W>>;
  input<S extends Shape>(name: string, shape: S, options?: Documentation): ValueOf<S>;
  input(name: string, shape: Shape = bitType, options?: Documentation): Value {
    return declareValue(this, name, shape, 'input', options, callerLocation());
  }

  /** Declares an output port, which can be read inside too. With `clk` it is a register. */
  output<W extends number = 1>(name: string, type: Type<W>, options: RegisterOptions<W>): RtlSyncSignal<NoInfer<W>>;
  output<W extends number = 1>(name: string, type?: Type<W>, options?: WireOptions<W>): RtlSignal<NoInfer<W>>;
  output<V, I>(name: string, shape: Composite<V, I>, options?: ValueOptions<NoInfer<I>>): V;
  output<S extends Shape>(name: string, shape: S, options?: ValueOptions<ValueOf<S>>): ValueOf<S>;
  output(name: string, shape: Shape = bitType, options?: ValueOptions): Value {
    return declareValue(this, name, shape, 'output', options, callerLocation());
  }

  /** Declares a bidirectional port. Drive it with `drive(value, enable)`. */
  inout<W extends number = 1>(
    name: string,
    type?: Type<W>,
    options?: Documentation & Pick<WireOptions, 'pull'>,
  ): RtlSignal<NoInfer<W>> {
    return declare(this, name, type ?? bitType, 'inout', options, callerLocation());
  }

  /** Declares a wire, or with `clk` a register. */
  sig<W extends number = 1>(name: string, type: Type<W>, options: RegisterOptions<W>): RtlSyncSignal<NoInfer<W>>;
  sig<W extends number = 1>(name: string, type?: Type<W>, options?: WireOptions<W>): RtlSignal<NoInfer<W>>;
  sig<V, I>(name: string, shape: Composite<V, I>, options?: ValueOptions<NoInfer<I>>): V;
  sig<S extends Shape>(name: string, shape: S, options?: ValueOptions<ValueOf<S>>): ValueOf<S>;
  sig(name: string, shape: Shape = bitType, options?: ValueOptions): Value {
    return declareValue(this, name, shape, undefined, options, callerLocation());
  }

  /** Declares a wire that has the type of `value` and always holds it, to give it a name in the HDL. */
  wire<V extends Value>(name: string, value: V, options?: Documentation): V;
  wire(name: string, value: Value, options?: Documentation): Value {
    const location = callerLocation();
    const wire = declareValue(this, name, shapeOf(value), undefined, options, location);
    this.drafts.outside(() => assignValue(wire, value, location));
    return wire;
  }

  /** Declares a latch: a wire that follows what is assigned to it, and holds on the paths that assign nothing. */
  latch<W extends number = 1>(
    name: string,
    type?: Type<W>,
    options?: Documentation & Pick<WireOptions<W>, 'defVal'>,
  ): RtlSignal<NoInfer<W>> {
    const signal = declare(this, name, type ?? bitType, undefined, options, callerLocation());
    signal.declaration.latch = true;
    return signal;
  }

  /** A clock with its resets, for declaring registers without repeating them. */
  domain(options: DomainOptions): Domain {
    return new Domain(this, options);
  }

  /** Declares a memory of `depth` words. */
  memory<W extends number>(name: string, type: Type<W>, depth: number, options?: MemoryOptions): Memory<W>;
  memory<S extends Composite>(name: string, shape: S, depth: number, options?: ShapedMemoryOptions<S>): ShapedMemory<S>;
  memory(name: string, shape: Shape, depth: number, options: MemoryOptions = {}): Memory | ShapedMemory<Composite> {
    if (isComposite(shape)) return declareMemory(this, name, shape, depth, options, callerLocation());
    return addMemory(this, name, shape, depth, options, callerLocation());
  }

  /** Instantiates a typed module, and returns the signals on its ports. Outputs and bundles that are left out get wires. */
  instance<P>(
    name: string,
    module: Module<P>,
    connections: NoInfer<ConnectionsOf<P>>,
    options?: InstanceOptions,
  ): Io<P>;
  /** Instantiates a module. Every input needs a connection; outputs connect to anything that can be assigned. */
  instance(name: string, module: UntypedModule, connections: Connections, options?: InstanceOptions): Instance;
  instance(
    name: string,
    module: RtlNetlist,
    connections: Connections,
    options: InstanceOptions = {},
  ): Instance | AnyIo {
    const ports = module?.portDescriptions;
    if (ports) return instantiate(this, name, module, ports, connections, options, callerLocation());
    return addInstance(this, name, module, connections, options, callerLocation());
  }

  /** What `body` assigns applies while `condition` is 1. */
  if(condition: Operand<1>, body: () => void): IfChain {
    return this.drafts.openIf(callerLocation()).elseIf(condition, body);
  }

  /** Chooses among cases by the value of `subject`. The first match wins. */
  switch(subject: RtlSignal): SwitchCases {
    return this.drafts.openSwitch(subject, callerLocation());
  }

  /** Fails a simulation in which `condition` is 0 on this path: at each edge of `clk`, or else at any time. */
  assert(
    condition: Operand<1>,
    message: string,
    options: { readonly clk?: RtlSignal<1>; readonly edge?: Edge } = {},
  ): void {
    addAssertion(this, condition, message, options, callerLocation());
  }

  /** Makes all that reads `old` read `replacement` instead. The replacement itself may be computed from `old`. */
  replaceUses(old: RtlSignal, replacement: RtlSignal): void {
    this.flush();
    replaceUses(this, new Map([[this.own(old), this.own(replacement)]]));
  }

  /** Rebuilds every link, compares it with `drivers` and `endpoints`, and checks types. Throws if anything is off. */
  validate(): void {
    validate(this);
  }

  /** The netlist as a graphlib graph. Edges run from drivers to signals and from signals to endpoints. */
  toGraph(): Graph<unknown, RtlSignal | Node | Memory, unknown> {
    return toGraph(this);
  }
}
