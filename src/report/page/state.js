// Every variable of a state, with what the step changed picked out.

import { element, figure, fill, panel } from "./dom.js";

const MOST_PARTS = 40;
/** A value of more characters than this is compared word by word. */
const SHORT_VALUE = 24;
/** The most pairs of words that one comparison may try. */
const MOST_PAIRS = 250_000;

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @returns {View}
 */
export function stateView(timeline) {
  const body = element("div", "state");
  /**
   * @param {import("./timeline.js").Track} part
   * @param {number} step
   */
  function row({ name, variables }, step) {
    const chips = variables.map(({ name, series }) => {
      const now = series.at(step) ?? null;
      return chip(name, step > 0 ? (series.at(step - 1) ?? null) : now, now);
    });
    const label = name && element("b", "", name);
    if (label) label.style.color = timeline.colourOf(name);
    return element("div", "", label, ...chips);
  }
  return {
    node: panel("State", body),
    show(step) {
      let parts = timeline.parts;
      if (parts.length > MOST_PARTS) {
        parts = [...new Set([...timeline.changedBy(step), ...parts])].slice(0, MOST_PARTS);
      }
      const more = timeline.parts.length - parts.length;
      const rest = more > 0 && element("div", "quiet", `and ${figure(more)} more`);
      fill(body, [...parts.map((part) => row(part, step)), rest]);
    },
  };
}

/**
 * @param {string} name
 * @param {string | null} before
 * @param {string | null} now
 */
function chip(name, before, now) {
  const label = element("span", "quiet", `${name} = `);
  if (now === before) return now !== null && element("span", "value", label, now);
  if (before && now && before.length + now.length > 2 * SHORT_VALUE) {
    return element("span", "value edited", label, ...edits(before.split(" "), now.split(" ")));
  }
  return element("span", "value changed", label, before && element("del", "", before), now);
}

/**
 * The words of a new text, among those that the old one lost.
 * @param {string[]} old
 * @param {string[]} words
 */
function edits(old, words) {
  /** @type {["span" | "del" | "ins", string[]][]} */
  const runs = [];
  /**
   * @param {"span" | "del" | "ins"} tag
   * @param {string} word
   */
  function add(tag, word) {
    if (runs.at(-1)?.[0] !== tag) runs.push([tag, []]);
    runs.at(-1)?.[1].push(word);
  }
  const shared = commonLengths(old, words);
  for (let i = 0, j = 0; i < old.length || j < words.length;) {
    if (old[i] === words[j]) {
      add("span", words[j++]);
      i += 1;
    } else if (j === words.length || (i < old.length && shared(i + 1, j) >= shared(i, j + 1))) {
      add("del", old[i++]);
    } else add("ins", words[j++]);
  }
  return runs.flatMap(([tag, run]) => [element(tag, "", run.join(" ")), " "]);
}

/**
 * The length of the longest common subsequence of two texts, from any place in each on. For texts
 * that are too long, a guess that lines up their ends.
 * @param {string[]} old
 * @param {string[]} words
 * @returns {(i: number, j: number) => number}
 */
function commonLengths(old, words) {
  if (old.length * words.length > MOST_PAIRS) {
    return (i, j) => -Math.abs(old.length - i - (words.length - j));
  }
  const width = words.length + 1;
  const table = new Uint16Array((old.length + 1) * width);
  for (let i = old.length - 1; i >= 0; i--) {
    for (let j = words.length - 1, at = i * width + j; j >= 0; j--, at--) {
      const skipped = Math.max(table[at + width], table[at + 1]);
      table[at] = old[i] === words[j] ? table[at + width + 1] + 1 : skipped;
    }
  }
  return (i, j) => table[i * width + j];
}
