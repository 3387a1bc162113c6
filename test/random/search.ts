/** Tries the designs of a range of seeds, and shrinks those that fail. */
import fc from 'fast-check';
import type { Runner } from '../support/differential.js';
import { compareInProcess, faultsInTool, type Trial, trialOf } from './compare.js';
import { type Recipe, recipes } from './recipe.js';

export type Check = (trial: Trial) => unknown;

export interface Failure {
  readonly seed: number;
  readonly message: string;
  /** Throws for a design with this fault. */
  readonly check: Check;
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function recipeOf(seed: number): Recipe {
  return fc.sample(recipes, { seed, numRuns: 1 })[0];
}

export async function failuresAmong(
  seeds: readonly number[],
  runners: readonly Runner[],
  check: Check = compareInProcess,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  const trials: Trial[] = [];
  for (const seed of seeds) {
    try {
      const trial = trialOf(recipeOf(seed), seed);
      await check(trial);
      if (runners.length > 0) trials.push(trial);
    } catch (error) {
      failures.push({ seed, message: messageOf(error), check });
    }
  }
  for (const runner of trials.length > 0 ? runners : []) {
    const alone: Check = async (trial) => {
      const [fault] = (await faultsInTool(runner, [trial])).values();
      if (fault) throw new Error(fault);
    };
    for (const [seed, message] of await faultsInTool(runner, trials)) failures.push({ seed, message, check: alone });
  }
  return failures;
}

/** The smallest recipe that still fails, or the smallest found within the time. */
export async function shrunk(failure: Failure, seconds: number): Promise<{ recipe: Recipe; message: string }> {
  const { seed, check, message } = failure;
  let smallest = { recipe: recipeOf(seed), message };
  const property = fc.asyncProperty(recipes, async (recipe) => {
    try {
      await check(trialOf(recipe, seed));
    } catch (error) {
      smallest = { recipe, message: messageOf(error) };
      throw error;
    }
  });
  await fc.check(property, { seed, numRuns: 1, skipAllAfterTimeLimit: seconds * 1000 });
  return smallest;
}
