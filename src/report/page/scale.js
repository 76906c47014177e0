// The values that the variables of one name take, laid out from 0 to 1.

import { figure } from "./dom.js";

const MOST_WORDS = 6;
const LONGEST_WORD = 14;

export class Scale {
  /**
   * @param {string} name
   * @param {import("./timeline.js").Variable[]} variables
   */
  constructor(name, variables) {
    this.name = name;
    this.variables = variables;
    const seen = new Set(variables.flatMap(({ series }) => series.values));
    const values = [...seen].filter((value) => value !== null);
    this.numbers = [...new Set(values.map(numberOf).filter(Number.isFinite))].sort((a, b) => a - b);
    const isFew = values.length <= MOST_WORDS && values.every((it) => it.length <= LONGEST_WORD);
    /** The values of a variable that holds no numbers, if they are few. */
    this.words = this.numbers.length === 0 && isFew ? values : [];
    if (this.words.some((word) => /\d|^true$/.test(word))) {
      this.words.sort((left, right) => left.localeCompare(right, "en", { numeric: true }));
    }
    this.ranks = new Map(this.numbers.map((number, index) => [number, index]));
  }

  /** Whether there is more than one value to tell apart. */
  get varies() {
    return this.numbers.length + this.words.length > 1;
  }

  /**
   * A value's height in a plot, or NaN.
   * @param {string | null} value
   */
  share(value) {
    const { numbers, words } = this;
    if (words.length > 0) return value === null ? NaN : words.indexOf(value) / (words.length - 1);
    return (numberOf(value) - numbers[0]) / (numbers[numbers.length - 1] - numbers[0]);
  }

  /**
   * Like `share`, but by its order alone, so that one far value does not crowd the others.
   * @param {string | null} value
   */
  rank(value) {
    if (this.words.length > 0) return this.share(value);
    return (this.ranks.get(numberOf(value)) ?? NaN) / (this.numbers.length - 1);
  }

  /** The labels of an axis, evenly spaced from its foot to its top. */
  get labels() {
    const { numbers, words } = this;
    return words.length > 0 ? words : [numbers[0], numbers[numbers.length - 1]].map(figure);
  }
}

/** @param {string | null} value */
function numberOf(value) {
  return Number(value?.trim() || NaN);
}
