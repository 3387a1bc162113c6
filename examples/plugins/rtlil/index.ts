/**
 * A back end for RTLIL, the text that Yosys's `read_rtlil` reads. It imports nothing but `rtlc`.
 *
 *     rtlc opt examples/counter.ts --plugin ./examples/plugins/rtlil/index.ts -o counter.il
 */
import { defineBackend, type Hdl, lower, type Parameter, Writer } from 'rtlc';
import { Cells, memoryParameters } from './cells.js';
import { Processes } from './processes.js';
import { attributeLines, constantBits, filled, names, netBits, quoted, type Signal, spell } from './signals.js';

function parameterLine(name: string, parameter: Parameter): string {
  switch (parameter.kind) {
    case 'string':
      return `parameter \\${name} ${quoted(parameter.value)}`;
    case 'boolean':
      return `parameter \\${name} 1'${Number(parameter.value)}`;
    case 'integer':
      return `parameter signed \\${name} ${parameter.value}`;
    case 'real':
      return `parameter real \\${name} ${quoted(parameter.value.toExponential())}`;
    case 'bits': {
      const { type, value } = parameter;
      return `parameter ${type.signed ? 'signed ' : ''}\\${name} ${spell(constantBits(value, type.width))}`;
    }
  }
}

function addInstance(cells: Cells, { name, module, bindings, parameters, ...notes }: Hdl.HdlInstance): void {
  const { out } = cells;
  const connections = bindings.flatMap(({ port, actual }) =>
    actual ? [`connect \\${port.name} ${spell(cells.of(actual))}`] : [],
  );
  printNotes(out, notes);
  out.line(`cell \\${module.name} \\${name}`);
  out.indented(() => {
    for (const [key, value] of parameters) out.line(parameterLine(key, value));
    for (const line of connections) out.line(line);
  });
  out.line('end');
}

function addContents(cells: Cells, memory: Hdl.MemoryArray): void {
  const { depth, type, fill, words } = memory;
  const initialise = (address: number, word: Signal, WORDS: number, PRIORITY: number): void => {
    const ADDR = constantBits({ value: BigInt(address), unknown: 0n }, 32);
    const DATA = Array.from({ length: WORDS }, () => word).flat();
    const parameters = { ...memoryParameters(memory, ADDR), WORDS, PRIORITY };
    cells.add('$meminit_v2', parameters, { ADDR, DATA, EN: filled('1', type.width) });
  };
  if (fill) initialise(0, cells.of(fill), depth, 0);
  for (const [address, value] of words) initialise(address, cells.of(value), 1, address + 1);
}

/** `$assert` has no clock, so a clocked assertion checks a register that samples its condition. */
function addAssertion(cells: Cells, { condition, clock, message }: Hdl.HdlAssertion): void {
  const D = cells.of(condition);
  const A = clock ? cells.wire(1, "\\init 1'1") : D;
  if (clock)
    cells.add('$dff', { WIDTH: 1, CLK_POLARITY: clock.edge === 'rising' }, { CLK: cells.of(clock.signal), D, Q: A });
  cells.out.line(`attribute \\message ${quoted(message)}`);
  cells.add('$assert', {}, { A, EN: ['1'] });
}

function printNotes(out: Writer, { comment, attributes }: Pick<Hdl.Net, 'comment' | 'attributes'>): void {
  out.comment('#', comment);
  for (const line of attributeLines(attributes)) out.line(line);
}

function addLogic(cells: Cells, module: Hdl.HdlModule): void {
  for (const { target, value } of module.assignments) cells.connect(netBits(target), cells.of(value));
  for (const { target, offset, value, enable } of module.busDrivers) {
    const Y = netBits(target).slice(offset, offset + value.type.width);
    cells.add('$tribuf', { WIDTH: Y.length }, { A: cells.of(value), EN: cells.of(enable), Y });
  }
  for (const memory of module.memories) addContents(cells, memory);
  for (const instance of module.instances) addInstance(cells, instance);
  for (const assertion of module.assertions) addAssertion(cells, assertion);
  const processes = new Processes(cells);
  for (const process of module.processes) processes.add(process);
  // The bits of a register that nothing loads keep their power-up value.
  for (const net of [...module.ports, ...module.nets]) {
    if (!net.initial) continue;
    const isIdle = (_: unknown, at: number): boolean => !processes.driven.get(net)?.has(at);
    const idle = netBits(net).filter(isIdle);
    if (idle.length > 0) cells.connect(idle, cells.of(net.initial).filter(isIdle));
  }
}

function printModule(module: Hdl.HdlModule, isTop: boolean): string {
  const cells = new Cells();
  cells.out.indented(() => addLogic(cells, module));
  const out = new Writer();
  printNotes(out, module);
  if (isTop) out.line('attribute \\top 1');
  out.line(`module \\${module.name}`);
  out.indented(() => {
    for (const [at, net] of [...module.ports, ...module.nets].entries()) {
      printNotes(out, net);
      if (net.initial) out.line(`attribute \\init ${spell(cells.of(net.initial))}`);
      const port = net.direction ? ` ${net.direction} ${at + 1}` : '';
      out.line(`wire width ${net.type.width}${port}${net.type.signed ? ' signed' : ''} \\${net.name}`);
    }
    for (const memory of module.memories) {
      printNotes(out, memory);
      out.line(`memory width ${memory.type.width} size ${memory.depth} \\${memory.name}`);
    }
    for (const line of cells.wires) out.line(line);
  });
  return `${out}${cells.out}end\n`;
}

export default defineBackend({
  name: 'rtlil',
  extensions: ['.il', '.rtlil'],
  // RTLIL has no drive strengths.
  unsupported: ['pulls'],
  emit(_design, context) {
    const abilities = { checksBounds: false, wildcards: true, readsOutputs: true, openOutputs: true };
    const modules = lower(context, { language: 'RTLIL', names, ...abilities });
    return modules.map((module) => printModule(module, module === modules.at(-1))).join('\n');
  },
});
