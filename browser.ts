/** All of `rtlc` that needs no files, processes or threads. Bundlers get it through the `browser` condition. */
export { type Backend, defineBackend } from './backends/backend.js';
export { type Emitted, emit } from './backends/emit.js';
export type { Feature } from './backends/features.js';
export type { Dialect } from './backends/hdl/dialect.js';
export { type NameRules, NameScope } from './backends/hdl/names.js';
export type * as Hdl from './backends/hdl/syntax.js';
export { Writer } from './backends/hdl/writer.js';
export type { Context, Options, Pass } from './backends/options.js';
export { lower, nameRules } from './backends/toolkit.js';
export {
  check,
  definePass,
  extractPartDrivers,
  fillEnclosure,
  markVisibility,
  mergeProcesses,
  type OptimizeOptions,
  optimize,
  removeUnconnected,
  statementsToProcesses,
} from './compile.js';
export { type ReadVerilogOptions, readVerilog } from './frontends/verilog/read.js';
export type { DomainOptions, RegisterOptions, WireOptions } from './ir/builder/declare.js';
export { concat, constant, replicate } from './ir/builder/operands.js';
export type { Bits } from './ir/core/bits.js';
export { formatBits } from './ir/core/bits.js';
export type { Cell, Instance, Parameter } from './ir/core/cells.js';
export type { Operator } from './ir/core/operators.js';
export type { Statement } from './ir/core/statements.js';
export { forEachStatement } from './ir/core/statements.js';
export { sint, type Type, uint } from './ir/core/types.js';
export type { Design } from './ir/design/design.js';
export { mux } from './ir/language/declare.js';
export type { Domain } from './ir/language/domain.js';
export { type Enumeration, type EnumValue, enumeration } from './ir/language/enumeration.js';
export { parseHex } from './ir/language/hex.js';
export { defineModule } from './ir/language/module.js';
export { type Carried, pipeline, type Stage } from './ir/language/pipeline.js';
export {
  type Bundle,
  bundle,
  connect,
  fires,
  flip,
  type Io,
  inout,
  input,
  output,
  type Port,
  type Stream,
  stream,
} from './ir/language/ports.js';
export {
  assign,
  fromBits,
  type InputOf,
  literal,
  type PlainOf,
  type Shape,
  toBits,
  type ValueOf,
} from './ir/language/shapes.js';
export { type StateMachine, stateMachine } from './ir/language/state-machine.js';
export { type Struct, struct } from './ir/language/struct.js';
export { type Union, union } from './ir/language/union.js';
export { array, type Vec, vec } from './ir/language/vec.js';
export type { Finding, LintLevel, LintOptions } from './ir/lints/reporter.js';
export type { Memory } from './ir/memory.js';
export { type Module, RtlNetlist } from './ir/netlist.js';
export { type Literal, type Operand, RtlSignal, RtlSyncSignal } from './ir/signal.js';
export { DesignError, type Diagnostic } from './ir/support/diagnostics.js';
export type { SourceLocation } from './ir/support/location.js';
export { operandsOf, postOrder } from './ir/support/walk.js';
export type { Bench } from './sim/bench/bench.js';
export type { MemoryHandle, SignalHandle } from './sim/bench/handles.js';
export type { Model, ModelFactory } from './sim/bench/placement.js';
export { Simulator, type SimulatorOptions, type Snapshot } from './sim/simulator.js';
