// A trace, indexed so that the state after any step is quick to find.

import { colour } from "./dom.js";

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
    const names = [...new Set([...trace.parts, ...movers])];
    this.colours = new Map(names.map((name, index) => [name, colour(index)]));
    /** The agents that move, each with the index of its lane. */
    this.lanes = new Map(names.filter((name) => movers.has(name)).map((name, at) => [name, at]));
  }

  /** @param {string} name */
  colourOf(name) {
    return this.colours.get(name) ?? "gray";
  }
}
