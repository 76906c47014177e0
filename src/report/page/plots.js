// Numeric variables over time: a plot for each name, with a line for each part that has it.

import { element, extent, figure, panel, shape } from "./dom.js";

const PLOT = { width: 340, height: 120, left: 44, right: 332, top: 8, bottom: 100 };
const MOST_PLOTS = 12;
const MOST_LINES = 24;

/** @typedef {import("./timeline.js").Variable} Variable */

/** @param {string | null} value */
function numeric(value) {
  const truth = ["false", "true"].indexOf(value ?? "");
  return truth >= 0 ? truth : Number(value?.trim() || NaN);
}

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @returns {View | null}
 */
export function plots(timeline) {
  /** @type {Map<string, Variable[]>} */
  const groups = new Map();
  for (const variable of timeline.variables) {
    const group = groups.get(variable.name) ?? [];
    const isNumeric = variable.series.values.some((value) => Number.isFinite(numeric(value)));
    if (isNumeric && group.length < MOST_LINES) groups.set(variable.name, [...group, variable]);
  }
  const changing = [...groups].filter(([, all]) => all.some((it) => it.series.times.length > 1));
  if (changing.length === 0) return null;
  const views = changing.slice(0, MOST_PLOTS).map(([name, all]) => plot(timeline, name, all));
  return {
    node: element("div", "tiles", ...views.map((view) => view.node)),
    show: (step) => views.forEach((view) => view.show(step)),
  };
}

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {string} name
 * @param {Variable[]} variables
 * @returns {View}
 */
function plot(timeline, name, variables) {
  const { width, height, left, right, top, bottom } = PLOT;
  const numbers = variables.flatMap(({ series }) => series.values.map(numeric));
  const [low, high] = extent(numbers.filter(Number.isFinite));
  /** @param {number} time */
  const x = (time) => left + ((right - left) * time) / timeline.last;
  /** @param {number} value */
  const y = (value) => bottom - ((bottom - top) * (value - low)) / (high - low || 1);
  const lines = variables.map(({ part, series }) => {
    const owner = timeline.parts[part].name;
    const outline = staircase(series.times.map(x), series.values.map(numeric).map(y));
    return shape(
      "path",
      { d: outline, stroke: timeline.colourOf(owner) },
      shape("title", {}, owner),
    );
  });
  const cursor = shape("line", { class: "cursor", y1: top, y2: bottom });
  const picture = shape(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img" },
    shape("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
    shape("text", { x: left - 4, y: top + 6, class: "end" }, figure(high)),
    shape("text", { x: left - 4, y: bottom, class: "end" }, figure(low)),
    shape("text", { x: left, y: bottom + 14 }, "0"),
    shape("text", { x: right, y: bottom + 14, class: "end" }, `step ${figure(timeline.last)}`),
    ...lines,
    cursor,
  );
  return {
    node: panel(name, picture),
    show: (step) => cursor.setAttribute("transform", `translate(${x(step)})`),
  };
}

/**
 * A line that keeps each value until the next, with a gap where there is no number. Changes that
 * fall in one column of pixels become a single stroke.
 * @param {number[]} xs
 * @param {number[]} ys
 */
function staircase(xs, ys) {
  let outline = "";
  for (let from = 0, to = 0; from < xs.length; from = to) {
    while (to < xs.length && xs[to] < xs[from] + 1) to += 1;
    const column = ys.slice(from, to).filter(Number.isFinite);
    if (column.length === 0) continue;
    const start = Number.isFinite(ys[from - 1]) ? "L" : "M";
    outline += `${start}${xs[from]} ${column[0]}V${extent(column).join("V")}V${column.at(-1)}`;
    if (Number.isFinite(ys[to - 1])) outline += `H${xs[to] ?? PLOT.right}`;
  }
  return outline;
}
