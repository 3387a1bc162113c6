import type { Backend } from './backend.js';
import { dot } from './dot/dot.js';
import { json } from './json/json.js';
import { systemVerilog, verilog } from './verilog/verilog.js';
import { vhdl } from './vhdl/vhdl.js';
import { yosysJson } from './yosys/yosys-json.js';

export const builtinBackends: readonly Backend[] = [verilog, systemVerilog, vhdl, json, yosysJson, dot];
