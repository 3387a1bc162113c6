/**
 * Runs the TypeScript models of black boxes. Each time that the engine has settled, the models react to their inputs.
 */

import { failToSettle } from '../../flat/faults.js';
import type { Probe, Violation } from '../../flat/hierarchy.js';
import { type Bits, numberOf, sameBits } from '../../ir/core/bits.js';
import type { Edge } from '../../ir/core/cells.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/support/suggest.js';
import type { Engine, Levels, Monitor } from '../engine.js';
import { checkFunction, isRecord, refuse, withoutPlace } from './misuse.js';
import type { ModelInputs, PlacedModel } from './placement.js';
import { portLevels } from './values.js';

/** A chain of models needs one round for each model. This many more are allowed before it counts as oscillating. */
const spareRounds = 1000;

function inputsOf({ inputs }: PlacedModel, values: readonly Bits[]): ModelInputs {
  return Object.fromEntries(inputs.map(({ name, type }, index) => [name, numberOf(values[index].value, type)]));
}

function isEdge(edge: Edge, before: Bits, after: Bits): boolean {
  return !before.unknown && !after.unknown && after.value - before.value === (edge === 'rising' ? 1n : -1n);
}

/** A model with what it last saw and drove. */
interface Running extends PlacedModel {
  seen: readonly Levels[];
  readonly driven: Map<RtlSignal, Levels>;
}

export class Models {
  readonly #engine: Engine;
  readonly #all: readonly Running[];
  /** For each probe of the monitor, its model and its place among that model's inputs. */
  readonly #owners: readonly (readonly [Running, number])[];
  readonly #monitor: Monitor;

  constructor(engine: Engine, placed: readonly PlacedModel[]) {
    this.#engine = engine;
    this.#all = placed.map((each) => ({ ...each, seen: [], driven: new Map() }));
    this.#owners = this.#all.flatMap((each) => each.inputs.map((_, index) => [each, index] as const));
    this.#monitor = engine.monitor(
      this.#owners.map(([{ scope, inputs }, index]) => ({ scope, signal: inputs[index] })),
    );
    this.#catchUp();
    this.settle(engine.set(this.#all.flatMap((each) => this.#changedOutputs(each))));
  }

  /** Lets models and design answer each other until neither changes. `violation` is the outcome of the last step. */
  settle(violation: Violation | undefined): Violation | undefined {
    let outcome = violation;
    for (let round = 0; ; round++) {
      const changes = [...this.#changedInputs()].flatMap(([running, now]) => this.#react(running, now));
      if (changes.length === 0) return outcome;
      if (round > this.#all.length + spareRounds) failToSettle(changes.map(([probe]) => probe));
      const next = this.#engine.set(changes);
      // An assertion without a clock may be untrue only because a model has not answered yet.
      if (!outcome?.assertion.clock) outcome = next;
    }
  }

  /** Saves the state of the models. Call the function that it returns after the engine has been restored. */
  save(): () => void {
    const restores = this.#all.map(({ model, triggers, path }) => {
      if (!model.save && triggers.length > 0) {
        const help = 'give it a `save` that keeps its state and returns a function that goes back to it';
        refuse(`a snapshot cannot hold the state of the model of \`${path}\``, help);
      }
      const restore = model.save?.();
      if (model.save) checkFunction(`the result of \`save\` in the model of \`${path}\``, restore);
      return restore;
    });
    return () => {
      for (const restore of restores) restore?.();
      for (const { driven } of this.#all) driven.clear();
      this.#catchUp();
    };
  }

  #catchUp(): void {
    for (const [running, now] of this.#changedInputs()) running.seen = now;
  }

  #changedInputs(): Map<Running, Levels[]> {
    const changed = new Map<Running, Levels[]>();
    this.#monitor((index, levels) => {
      const [running, input] = this.#owners[index];
      const now = changed.get(running) ?? [...running.seen];
      now[input] = levels;
      changed.set(running, now);
    });
    return changed;
  }

  #react(running: Running, now: readonly Levels[]): [Probe, Levels][] {
    const before = running.seen;
    running.seen = now;
    for (const { clock, edge, samples, react } of running.triggers) {
      if (!isEdge(edge, before[clock], now[clock])) continue;
      const sampled = samples.map((probe) => this.#engine.read(probe));
      react(inputsOf(running, sampled));
    }
    return this.#changedOutputs(running);
  }

  #changedOutputs(running: Running): [Probe, Levels][] {
    const { scope, model, path, seen, driven } = running;
    const { netlist } = scope;
    const outputs = model.outputs ? model.outputs(inputsOf(running, seen)) : {};
    if (!isRecord(outputs)) refuse(`\`outputs\` of the model of \`${path}\` must return an object of values by port`);
    const find = (name: string): RtlSignal => {
      const port = netlist.findSignal(name);
      if (port?.direction && port.direction !== 'input') return port;
      const known = netlist.ports.flatMap((each) => (each.direction === 'input' ? [] : [each.name]));
      refuse(`\`${netlist.name}\` has no output \`${name}\``, suggest(name, known));
    };
    const wanted = withoutPlace(
      () => Object.entries(outputs).flatMap(([name, given]) => portLevels(netlist, name, given, find)),
      `in the model of \`${path}\`, `,
    );
    return wanted.flatMap(([signal, levels]): [Probe, Levels][] => {
      const last = driven.get(signal);
      driven.set(signal, levels);
      return last && sameBits(last, levels) && last.floating === levels.floating ? [] : [[{ scope, signal }, levels]];
    });
  }
}
