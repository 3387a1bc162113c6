/** In the quick run, test files share the loaded modules of rtlc. This runner keeps them from sharing test helpers. */

import { normalize } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type RunnerTestFile, TestRunner } from 'vitest';

const testFolder = fileURLToPath(new URL('../..', import.meta.url));

export default class QuickRunner extends TestRunner {
  /** A helper may register a hook such as `afterAll` when it loads, so it must load again for each test file. */
  override onCollectStart(file: RunnerTestFile): void {
    super.onCollectStart(file);
    const { evaluatedModules } = this.moduleRunner;
    for (const module of evaluatedModules.idToModuleMap.values()) {
      if (normalize(module.file).startsWith(testFolder)) evaluatedModules.invalidateModule(module);
    }
  }
}
