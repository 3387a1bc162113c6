/** `--dump-after`: prints the IR as text between passes. */
import { designOf } from '../ir/design/design.js';
import { printNetlist } from '../ir/design/print.js';
import type { Finding } from '../ir/lints/reporter.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { designWide } from '../passes/optimize/stages.js';
import type { Pass } from '../passes/pass.js';
import { type Observer, passNamed } from '../passes/pipeline.js';
import { harmless } from './render.js';

export class Dumps {
  readonly #all: boolean;
  /** For each pass that was named, the modules that it has run on. */
  readonly #named: ReadonlyMap<Pass, Set<RtlNetlist>>;

  constructor(
    names: readonly string[],
    plugged: readonly Pass[],
    private readonly write: (text: string) => void,
  ) {
    this.#all = names.includes('all');
    this.#named = new Map(names.filter((name) => name !== 'all').map((name) => [passNamed(name, plugged), new Set()]));
  }

  /** Passes run many times on their way to a fixed point, so a run that changes nothing is shown only once. */
  readonly observer: Observer = (pass, netlist, run) => {
    const changed = run();
    const seen = this.#named.get(pass);
    if (changed ? this.#all || seen : seen && !seen.has(netlist)) {
      for (const module of designWide.has(pass) ? designOf(netlist).modules : [netlist]) {
        const heading = `// after ${pass.name} on ${module.name}${changed ? '' : ' (unchanged)'}`;
        this.write(`${[heading, ...printNetlist(module).split('\n')].map(harmless).join('\n')}\n`);
      }
    }
    seen?.add(netlist);
    return changed;
  };

  /** A note for each named pass that the other flags left out. */
  get notes(): Finding[] {
    const idle = [...this.#named].filter(([, seen]) => seen.size === 0);
    return idle.map(([{ name }]) => ({
      level: 'note',
      code: 'usage',
      message: `\`${name}\` did not run, so there is no dump after it`,
    }));
  }
}
