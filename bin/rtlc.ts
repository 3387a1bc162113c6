#!/usr/bin/env node
/** Starts the `rtlc` command. It uses the bundle, which starts faster, unless an argument may name the user's code. */
import { compileBundle, runBundle } from './bundle.js';

/**
 * A generator or a plugin imports the plain modules. The command must use those too, and not its copy in the bundle.
 */
const mayNameCode = (argument: string): boolean => /^--plugin|\.[cm]?[jt]s(\.gz)?$/i.test(argument);

if (process.argv.slice(2).some(mayNameCode)) await import('./main.js');
else runBundle(compileBundle());
