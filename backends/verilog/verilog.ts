/** The `verilog` and `systemverilog` back ends. This file prints modules, declarations and instances. */
import { bitRange } from '../../ir/core/bits.js';
import type { Parameter } from '../../ir/core/cells.js';
import type { Attributes, AttributeValue } from '../../ir/core/declaration.js';
import type { Type } from '../../ir/core/types.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { type Backend, defineBackend } from '../backend.js';
import { isFalse, isTrue } from '../hdl/build.js';
import { outputOf } from '../hdl/files.js';
import { realLiteral } from '../hdl/literals.js';
import { lower } from '../hdl/lower.js';
import { NameScope } from '../hdl/names.js';
import { withoutRaces } from '../hdl/races/races.js';
import type { FunctionAssignment, RaceFreeModule } from '../hdl/races/syntax.js';
import type { BusDriver, HdlInstance, HdlModule, MemoryArray, Net } from '../hdl/syntax.js';
import { Writer } from '../hdl/writer.js';
import type { Context } from '../options.js';
import { verilogDialect } from './dialect.js';
import { type Edition, systemVerilog2012, verilog2005 } from './editions.js';
import { literal, stringLiteral, verilogExpression, verilogOperand } from './expressions.js';
import { printAssertion, printProcess, printSteps } from './processes.js';

function attributeValue(value: AttributeValue): string {
  if (typeof value === 'boolean') return value ? '' : ' = 0';
  return ` = ${typeof value === 'number' && (value | 0) === value && value >= 0 ? value : stringLiteral(String(value))}`;
}

/** What stands on the lines above a declaration. */
function preamble(out: Writer, { comment, attributes }: { comment: readonly string[]; attributes: Attributes }): void {
  out.comment('//', comment);
  if (attributes.size === 0) return;
  const scope = new NameScope(verilogDialect.names);
  out.line(`(* ${[...attributes].map(([name, value]) => scope.claim(name) + attributeValue(value)).join(', ')} *)`);
}

function typeText({ signed, width }: Type): string {
  return `${signed ? 'signed ' : ''}${width > 1 ? `[${width - 1}:0] ` : ''}`;
}

function initialiser({ initial, driver }: Net): string {
  return initial && driver === 'process' ? ` = ${verilogExpression(initial)}` : '';
}

function printHeader(out: Writer, module: HdlModule, edition: Edition): void {
  const { name, ports } = module;
  preamble(out, module);
  if (ports.length === 0) {
    out.line(`module ${name};`);
    return;
  }
  const typeWidth = ports.reduce((widest, { type }) => Math.max(widest, typeText(type).length), 0);
  out.line(`module ${name} (`);
  out.indented(() => {
    for (const [index, port] of ports.entries()) {
      preamble(out, port);
      const kind = edition.kindOf(port).padEnd(Math.max('wire'.length, edition.variable.length));
      const head = `${port.direction?.padEnd(6)} ${kind} ${typeText(port.type).padEnd(typeWidth)}`;
      out.code(`${head}${port.name}${initialiser(port)}${index < ports.length - 1 ? ',' : ''}`);
    }
  });
  out.line(');');
}

function printContents(out: Writer, { name, indexName, depth, words, fill }: MemoryArray): void {
  if (words.length === 0 && !fill) return;
  out.gap();
  if (fill) out.line(`integer ${indexName};`);
  out.line('initial begin');
  out.indented(() => {
    if (fill) {
      out.line(`for (${indexName} = 0; ${indexName} < ${depth}; ${indexName} = ${indexName} + 1)`);
      out.indented(() => out.code(`${name}[${indexName}] = ${verilogExpression(fill)};`));
    }
    for (const [address, value] of words) out.code(`${name}[${address}] = ${verilogExpression(value)};`);
  });
  out.line('end');
}

function parameterText(parameter: Parameter): string {
  switch (parameter.kind) {
    case 'string':
      return stringLiteral(parameter.value);
    case 'boolean':
    case 'integer':
      return String(Number(parameter.value));
    case 'real':
      return realLiteral(parameter.value);
    case 'bits':
      return literal(parameter.type, parameter.value);
  }
}

function printInstance(out: Writer, instance: HdlInstance): void {
  const { name, module, parameters, bindings } = instance;
  const comma = (index: number, { length }: readonly unknown[]): string => (index < length - 1 ? ',' : '');
  preamble(out, instance);
  if (parameters.length > 0) {
    out.line(`${module.name} #(`);
    out.indented(() => {
      for (const [index, [key, value]] of parameters.entries()) {
        out.line(`.${key}(${parameterText(value)})${comma(index, parameters)}`);
      }
    });
  }
  out.line(`${parameters.length > 0 ? ')' : module.name} ${name} (`);
  out.indented(() => {
    for (const [index, { port, actual }] of bindings.entries()) {
      out.code(`.${port.name}(${actual ? verilogExpression(actual) : ''})${comma(index, bindings)}`);
    }
  });
  out.line(');');
}

function printBusDriver(out: Writer, { target, offset, value, enable }: BusDriver): void {
  const { width } = value.type;
  const place = target.name + (width < target.type.width ? bitRange(offset, width) : '');
  const floating = `${width}'bz`;
  const gated = isFalse(enable) ? floating : `${verilogOperand(enable)} ? ${verilogOperand(value)} : ${floating}`;
  out.code(`assign ${place} = ${isTrue(enable) ? verilogExpression(value) : gated};`);
}

function printFunction(out: Writer, assignment: FunctionAssignment, edition: Edition): void {
  const { target, result, inputs, variables, body } = assignment;
  const formals = inputs.map(({ formal }) => `input ${typeText(formal.type)}${formal.name}`);
  out.line(`// A function is evaluated in one step, so ${target.name} cannot glitch in a simulation.`);
  out.code(`function ${typeText(result.type)}${result.name}(${formals.join(', ')});`);
  out.indented(() => {
    for (const variable of variables) printDeclaration(out, variable, edition);
    out.line('begin');
    out.indented(() => printSteps(out, body));
    out.line('end');
  });
  out.line('endfunction');
  out.code(`assign ${target.name} = ${result.name}(${inputs.map(({ actual }) => actual.name).join(', ')});`);
}

function printDeclaration(out: Writer, net: Net, edition: Edition): void {
  preamble(out, net);
  out.code(`${edition.kindOf(net)} ${typeText(net.type)}${net.name}${initialiser(net)};`);
}

function printBody(out: Writer, module: RaceFreeModule, edition: Edition): void {
  for (const { name, type, bits } of module.constants) {
    out.line(`localparam ${typeText(type) || '[0:0] '}${name} = ${literal(type, bits)};`);
  }
  out.gap();
  // A wire is declared where it is assigned, unless something needs it before then or it carries attributes.
  const inPlace = new Set<Net>();
  for (const { target, readEarlier } of edition.assignsInPlace ? module.assignments : []) {
    if (!readEarlier && !target.direction && target.attributes.size === 0) inPlace.add(target);
  }
  for (const net of [...module.nets, ...module.processes.flatMap(({ variables = [] }) => variables)]) {
    if (!inPlace.has(net)) printDeclaration(out, net, edition);
  }
  for (const memory of module.memories) {
    preamble(out, memory);
    out.line(`${edition.variable} ${typeText(memory.type)}${memory.name} [0:${memory.depth - 1}];`);
  }
  for (const memory of module.memories) printContents(out, memory);
  out.gap();
  for (const { target, value } of module.assignments) {
    if (inPlace.has(target)) preamble(out, target);
    const head = inPlace.has(target) ? `wire ${typeText(target.type)}` : 'assign ';
    out.code(`${head}${target.name} = ${verilogExpression(value)};`);
  }
  for (const driver of module.busDrivers) printBusDriver(out, driver);
  for (const assignment of module.functions ?? []) {
    out.gap();
    printFunction(out, assignment, edition);
  }
  for (const instance of module.instances) {
    out.gap();
    printInstance(out, instance);
  }
  for (const process of module.processes) {
    out.gap();
    printProcess(out, process, edition);
  }
  if (module.assertions.length === 0) return;
  out.gap();
  out.line('`ifndef SYNTHESIS');
  for (const assertion of module.assertions) printAssertion(out, assertion);
  out.line('`endif');
}

function printModule(module: RaceFreeModule, edition: Edition): string {
  const out = new Writer();
  printHeader(out, module, edition);
  out.indented(() => printBody(out, module, edition));
  out.line('endmodule');
  return out.toString();
}

/** Both names are the interface that a parent relies on, so neither is changed. */
function notePortNamedLikeTop({ name, ports }: HdlModule, { design, report }: Context): void {
  if (!ports.some((port) => port.name === name)) return;
  report({
    level: 'note',
    code: 'port-name',
    message: `Verilator takes this top only with \`--l2-name v\`, since the port \`${name}\` has the name of its module`,
    spans: spanAt(design.top.findSignal(name)?.location ?? design.top.location),
    help: 'give Verilator that flag, or rename the port or the module',
  });
}

function backendFor(name: string, extension: string, edition: Edition): Backend {
  const print = (module: RaceFreeModule): string => printModule(module, edition);
  return defineBackend({
    name,
    extensions: [extension],
    emit(_, context) {
      const modules = withoutRaces(lower(context, verilogDialect), context, verilogDialect);
      notePortNamedLikeTop(modules[modules.length - 1], context);
      return outputOf(modules, print, extension, context.options);
    },
  });
}

/** Verilog-2005. */
export const verilog: Backend = backendFor('verilog', '.v', verilog2005);

/** SystemVerilog, as far as Verilator, Icarus and Yosys all read it. */
export const systemVerilog: Backend = backendFor('systemverilog', '.sv', systemVerilog2012);
