import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RtlNetlist } from '../../index.js';

interface Example {
  readonly name: string;
  readonly path: string;
  /** The default export, with no parameters. */
  build(): Promise<RtlNetlist>;
}

const folder = fileURLToPath(new URL('../../examples', import.meta.url));

/** Every `examples/NAME.ts` and `examples/NAME/index.ts`. */
export const examples: readonly Example[] = readdirSync(folder)
  .filter((entry) => entry !== 'plugins')
  .sort()
  .map((entry) => ({
    name: entry.replace(/\.ts$/, ''),
    path: join(folder, entry, entry.endsWith('.ts') ? '' : 'index.ts'),
  }))
  .filter(({ path }) => existsSync(path))
  .map(({ name, path }) => ({
    name,
    path,
    async build() {
      const { default: exported } = await import(path);
      return typeof exported === 'function' ? exported({}) : exported;
    },
  }));
