#!/usr/bin/env node
/** Starts the `rtlc` command, from the quicker of its two builds where that will do. */
import { compileBundle, runBundle } from './bundle.js';

/** A generator or a plugin has to meet the copy of rtlc that it imports, and the bundle is another. */
const mayNameCode = (argument: string): boolean => /^--plugin|\.[cm]?[jt]s(\.gz)?$/i.test(argument);

if (process.argv.slice(2).some(mayNameCode)) await import('./main.js');
else runBundle(compileBundle());
