/** Runs Yosys's `sat` command on a netlist and reads its answer. It stops Yosys at the time limit. */

import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { yosysJson } from '../../backends/yosys/yosys-json.js';
import { bundleName, failWithoutBundle, runYosys } from '../../frontends/yosys/run/run.js';
import { designOf } from '../../ir/design/design.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { appendTo } from '../../ir/support/collections.js';
import { isOutOfMemory, memoryCause, memoryRemedy } from '../../ir/support/out-of-memory.js';
import { Undecided } from './system.js';

/** The bundled Yosys ignores its own `-timeout` and never yields, so it runs on a thread that can be ended. */
const threadSource = `
const { parentPort, workerData } = process.getBuiltinModule('node:worker_threads');
const bundle = import(workerData);
parentPort.on('message', async (files) => {
  const chunks = [];
  const note = (bytes) => bytes && chunks.push(Buffer.from(bytes));
  const options = { stdout: note, stderr: note, decodeASCII: false };
  await (await bundle).runYosys(['-Q', '-T', '-s', 'query.ys'], files, options).catch((error) => note(String(error)));
  parentPort.postMessage(Buffer.concat(chunks).toString());
});`;

export class OutOfTime extends Undecided {}

/** For each signal that was shown, its digits in each step. */
export type Model = ReadonlyMap<string, readonly string[]>;

type Answer = { readonly kind: 'proved' | 'open' } | { readonly kind: 'refuted'; readonly model: Model };

function stoppedBy(cause: string, lead: string): Undecided {
  if (!isOutOfMemory(cause)) return new Undecided(`${lead}: ${cause}`);
  return new Undecided(`the bundled Yosys cannot get memory: ${memoryCause}; ${memoryRemedy}, or use a native Yosys`);
}

function answerIn(log: string): Answer {
  if (/no model found: SUCCESS!|Induction step proven: SUCCESS!/.test(log)) return { kind: 'proved' };
  const failure = log.search(/model found(?: for base case)?: FAIL!/);
  if (failure < 0 && log.includes('Reached maximum number of time steps')) return { kind: 'open' };
  if (failure < 0) throw stoppedBy(log.trim().split('\n').at(-1) ?? '', 'Yosys gave no answer');
  const model = new Map<string, string[]>();
  for (const [, name, digits] of log.slice(failure).matchAll(/^ +(?:\d+ +)?\\(\w+) +\S+ +\S+ +([01]+)$/gm))
    appendTo(model, name, digits);
  return { kind: 'refuted', model };
}

export class Solver {
  #thread: Worker | undefined;

  constructor(
    /** As `performance.now()` counts. */
    readonly deadline: number,
    /** A native Yosys to run in place of the bundled one. */
    readonly program: string | undefined,
  ) {}

  /** Runs `sat` with the given flags, which name only the netlist's own plain ports. */
  async ask(netlist: RtlNetlist, flags: string): Promise<Answer> {
    const design = designOf(netlist);
    const json = Buffer.from(String(yosysJson.emit(design, { design, options: {}, report: () => {} })));
    const script = ['read_json miter.json', 'opt_clean', `sat ${flags}`];
    const left = Math.ceil(this.deadline - performance.now());
    if (left <= 0) throw new OutOfTime();
    const signal = AbortSignal.timeout(Math.min(left, 2 ** 31 - 1));
    const log =
      this.program === undefined ? await this.#bundled(script, json, signal) : await this.#native(script, json, signal);
    return answerIn(log);
  }

  async #native(script: readonly string[], json: Uint8Array, signal: AbortSignal): Promise<string> {
    const { output, messages } = await runYosys(this.program, script, new Map([['miter.json', json]]), true, signal);
    if (signal.aborted) throw new OutOfTime();
    return output + messages;
  }

  #bundled(script: readonly string[], json: Uint8Array, signal: AbortSignal): Promise<string> {
    // The thread runs little JavaScript. If it cannot reserve the usual room for that, V8 ends the whole process.
    const resourceLimits = { codeRangeSizeMb: 16 };
    this.#thread ??= new Worker(threadSource, { eval: true, workerData: bundleUrl(), execArgv: [], resourceLimits });
    const thread = this.#thread;
    return new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(new OutOfTime()));
      thread.removeAllListeners().once('message', resolve);
      thread.once('error', (error) => reject(stoppedBy(error.message, 'Yosys stopped')));
      thread.postMessage({ 'miter.json': json, 'query.ys': `${script.join('\n')}\n` });
    });
  }

  async close(): Promise<void> {
    await this.#thread?.terminate();
  }
}

function bundleUrl(): string {
  try {
    return pathToFileURL(createRequire(import.meta.url).resolve(bundleName)).href;
  } catch {
    return failWithoutBundle('a proof');
  }
}
