// A trace, indexed so that the state after any step is quick to find.

import { colour } from "./dom.js";
import { Scale } from "./scale.js";

/**
 * The values that one thing takes, each with the step that set it.
 * @template Value
 */
export class Series {
  /** @type {number[]} */
  times = [];
  /** @type {Value[]} */
  values = [];

  /**
   * @param {number} time
   * @param {Value} value
   */
  add(time, value) {
    this.times.push(time);
    this.values.push(value);
  }

  /**
   * How many values it has had by the end of a step.
   * @param {number} time
   */
  countAt(time) {
    let [low, high] = [0, this.times.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /**
   * @param {number} time
   * @returns {Value | undefined}
   */
  at(time) {
    return this.values[this.countAt(time) - 1];
  }
}

/** @typedef {{ name: string, part: number, series: Series<string | null> }} Variable */
/** @typedef {{ name: string, variables: Variable[], positions: Series<number[]> }} Track */

export class Timeline {
  /** @param {Path} path */
  constructor({ trace, loop_start }) {
    this.steps = trace.steps;
    this.last = trace.steps.length - 1;
    this.loopStart = loop_start;
    /** @type {Track[]} */
    this.parts = trace.parts.map((name) => ({ name, variables: [], positions: new Series() }));
    /** @type {Variable[]} */
    this.variables = trace.variables.map(([part, name]) => ({ name, part, series: new Series() }));
    for (const variable of this.variables) this.parts[variable.part].variables.push(variable);

    /** @type {Set<string>} */
    const movers = new Set();
    trace.steps.forEach(([, agent, , values, moves], time) => {
      if (agent) movers.add(agent);
      for (const [variable, value] of values) this.variables[variable].series.add(time, value);
      for (const [part, position] of moves) this.parts[part].positions.add(time, position);
    });
    /** Whether no step names its agent, as when all of them move at once. */
    this.isJoint = movers.size === 0;
    const names = [...new Set([...trace.parts, ...movers])];
    this.colours = new Map(names.map((name, index) => [name, colour(index)]));
    const laned = names.filter((name) => (this.isJoint ? name !== "" : movers.has(name)));
    /** The agents, each with the index of its lane. */
    this.lanes = new Map(laned.map((name, at) => [name, at]));

    /** @type {Map<string, Variable[]>} */
    const groups = new Map(this.variables.map(({ name }) => [name, []]));
    for (const variable of this.variables) groups.get(variable.name)?.push(variable);
    /** The variables that can be plotted, by name. */
    this.scales = [...groups].map((group) => new Scale(...group)).filter((scale) => scale.varies);
  }

  /**
   * The parts in which a step changes something.
   * @param {number} step
   */
  changedBy(step) {
    const [, , , values, moves] = this.steps[step];
    const indices = [...values.map(([at]) => this.variables[at].part), ...moves.map(([at]) => at)];
    return [...new Set(indices)].map((index) => this.parts[index]);
  }

  /**
   * The agent that takes a step, or else all that it changes.
   * @param {number} step
   */
  moversOf(step) {
    if (!this.isJoint) return this.steps[step][1] ? [this.steps[step][1]] : [];
    return step > 0 ? this.changedBy(step).map(({ name }) => name) : [];
  }

  /** @param {string} name */
  colourOf(name) {
    return this.colours.get(name) ?? "gray";
  }
}
