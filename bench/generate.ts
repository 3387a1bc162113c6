/** Builds a chain and emits it, in a process of its own: `generate.js LENGTH FILE`. */
import { writeFileSync } from 'node:fs';
import { emit } from 'rtlc';
import chain from './chain.js';

writeFileSync(process.argv[3], emit(chain({ length: Number(process.argv[2]) }), 'verilog').text);
