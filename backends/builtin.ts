import type { Backend } from './backend.js';
import { verilog } from './verilog/verilog.js';
import { vhdl } from './vhdl/vhdl.js';
import { yosysJson } from './yosys/yosys-json.js';

export const builtinBackends: readonly Backend[] = [verilog, vhdl, yosysJson];
