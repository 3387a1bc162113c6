import type { Graph } from '@dagrejs/graphlib';
import { addAssertion } from './builder/assign.js';
import {
  attributesOf,
  checkName,
  checkOptions,
  type Documentation,
  Domain,
  type DomainOptions,
  declare,
  type RegisterOptions,
  type WireOptions,
} from './builder/declare.js';
import { Drafts, type IfChain, type SwitchCases } from './builder/drafts.js';
import { addInstance, type Connections, type InstanceOptions } from './builder/instances.js';
import { addMemory, type MemoryOptions } from './builder/memories.js';
import type { Edge, Instance } from './cells.js';
import { toGraph } from './graph.js';
import { callerLocation, type SourceLocation } from './location.js';
import type { Memory } from './memory.js';
import type { Node } from './nodes.js';
import type { Attributes, Operand, RtlSignal, RtlSyncSignal } from './signal.js';
import { NetlistStore } from './store.js';
import { bitType, type Type } from './types.js';
import { validate } from './validate.js';

export interface NetlistOptions extends Documentation {
  /** The module is defined elsewhere. It has only ports, is not emitted, and its instances may have parameters. */
  readonly blackBox?: boolean;
}

/** One module of a design, with the methods that build it. */
export class RtlNetlist extends NetlistStore {
  name: string;
  doc: string | undefined;
  attributes: Attributes;
  location: SourceLocation | undefined;
  readonly blackBox: boolean;
  /** Whether the module was read from another tool's output. Lints that deny by default only warn there. */
  imported = false;

  /** @internal */
  readonly drafts: Drafts = new Drafts(this);
  /** @internal Where the builder first saw each instance and memory name, keyed by kind and name. */
  readonly labels = new Map<string, SourceLocation | undefined>();

  constructor(name: string, options: NetlistOptions = {}) {
    super();
    this.name = checkName(name);
    checkOptions(options, ['blackBox', 'doc', 'attributes']);
    this.doc = options.doc;
    this.attributes = attributesOf(options);
    this.blackBox = options.blackBox ?? false;
    this.location = callerLocation();
  }

  /** @internal */
  protected override get netlist(): RtlNetlist {
    return this;
  }

  /** @internal */
  override flush(): void {
    this.drafts.flush();
  }

  /** Declares an input port. */
  input<W extends number = 1>(name: string, type?: Type<W>, options?: Documentation): RtlSignal<NoInfer<W>> {
    return declare(this, name, type ?? bitType, 'input', options, callerLocation());
  }

  /** Declares an output port, which can be read inside too. With `clk` it is a register. */
  output<W extends number = 1>(name: string, type: Type<W>, options: RegisterOptions<W>): RtlSyncSignal<NoInfer<W>>;
  output<W extends number = 1>(name: string, type?: Type<W>, options?: WireOptions<W>): RtlSignal<NoInfer<W>>;
  output(name: string, type: Type = bitType, options?: WireOptions | RegisterOptions): RtlSignal {
    return declare(this, name, type, 'output', options, callerLocation());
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
  sig(name: string, type: Type = bitType, options?: WireOptions | RegisterOptions): RtlSignal {
    return declare(this, name, type, undefined, options, callerLocation());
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
  memory<W extends number>(name: string, type: Type<W>, depth: number, options: MemoryOptions = {}): Memory<W> {
    return addMemory(this, name, type, depth, options, callerLocation());
  }

  /** Instantiates a module. Every input needs a connection; outputs connect to anything that can be assigned. */
  instance(name: string, module: RtlNetlist, connections: Connections, options: InstanceOptions = {}): Instance {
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

  /** Rebuilds every link, compares it with `drivers` and `endpoints`, and checks types. Throws if anything is off. */
  validate(): void {
    validate(this);
  }

  /** The netlist as a graphlib graph. Edges run from drivers to signals and from signals to endpoints. */
  toGraph(): Graph<unknown, RtlSignal | Node | Memory, unknown> {
    return toGraph(this);
  }
}
