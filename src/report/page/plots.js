// Variables over time: a plot for each name, with a line for each part that has it.

import { button, element, extent, figure, fill, panel, shape } from "./dom.js";

const PLOT = { width: 260, height: 104, right: 254, top: 8, bottom: 84 };
const MOST_PLOTS = 12;
const MOST_LINES = 24;
/** A longer trace is plotted this many steps at a time, unless the reader asks for all of it. */
const WINDOW = 1000;

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {(step: number) => void} goTo
 * @returns {View | null}
 */
export function plots(timeline, goTo) {
  const changing = timeline.scales.filter(({ variables }) =>
    variables.some(({ series }) => series.times.length > 1),
  );
  if (changing.length === 0) return null;
  const charts = changing.slice(0, MOST_PLOTS).map((scale) => plot(timeline, scale, goTo));
  let [current, isWhole, drawn] = [0, timeline.last <= WINDOW, ""];

  /** @param {number} step */
  function show(step) {
    current = step;
    const from = isWhole ? 0 : Math.min(step - (step % WINDOW), timeline.last - WINDOW);
    const to = isWhole ? timeline.last : from + WINDOW;
    if (drawn !== `${from} ${to}`) for (const chart of charts) chart.draw(from, to);
    drawn = `${from} ${to}`;
    for (const chart of charts) chart.show(step);
  }

  const zoom = button("plot every step", () => {
    zoom.ariaPressed = String((isWhole = !isWhole));
    show(current);
  });
  const more = changing.length - charts.length;
  const node = element(
    "div",
    "",
    element("div", "tiles plots", ...charts.map((chart) => chart.node)),
    element("p", "quiet footnote", more > 0 && `${more} more variables change`, !isWhole && zoom),
  );
  return { node, show };
}

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {import("./scale.js").Scale} scale
 * @param {(step: number) => void} goTo
 */
function plot(timeline, scale, goTo) {
  const { width, height, right, top, bottom } = PLOT;
  const [variables, labels] = [scale.variables.slice(0, MOST_LINES), scale.labels];
  const left = 8 + 6.5 * Math.min(extent(labels.map((label) => label.length))[1], 14);
  let [first, last] = [0, timeline.last];
  /** @param {number} time */
  const x = (time) => left + ((right - left) * (Math.max(time, first) - first)) / (last - first);
  /** @param {number} share */
  const y = (share) => bottom - (bottom - top) * share;
  const [content, cursor] = [shape("g", {}), shape("line", { class: "cursor", y2: bottom })];
  const picture = shape(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img" },
    shape("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
    ...labels.map((label, index) =>
      shape("text", { x: left - 5, y: y(index / (labels.length - 1)) + 4, class: "end" }, label),
    ),
    content,
    cursor,
  );
  picture.addEventListener("click", ({ clientX }) => {
    const box = picture.getBoundingClientRect();
    const share = (((clientX - box.left) / box.width) * width - left) / (right - left);
    goTo(Math.round(first + share * (last - first)));
  });

  /**
   * @param {number} from
   * @param {number} to
   */
  function draw(from, to) {
    [first, last] = [from, to];
    const lines = variables.map(({ part, series }, index) => {
      const range = [Math.max(series.countAt(from) - 1, 0), series.countAt(to)];
      // Lines of equal values lie side by side, not on one another.
      const shift = (index - (variables.length - 1) / 2) * Math.min(1.5, 6 / variables.length);
      const ys = series.values.slice(...range).map((value) => y(scale.share(value)) + shift);
      const [d, owner] = [staircase(series.times.slice(...range).map(x), ys), timeline.parts[part]];
      return shape(
        "path",
        { d, stroke: timeline.colourOf(owner.name) },
        shape("title", {}, owner.name),
      );
    });
    fill(content, [
      shape("text", { x: left, y: bottom + 17 }, figure(from)),
      shape("text", { x: right, y: bottom + 17, class: "end" }, `step ${figure(to)}`),
      ...lines,
    ]);
  }

  const some =
    variables.length < scale.variables.length ? `, of the first ${variables.length}` : "";
  return {
    node: panel(scale.name + some, picture),
    draw,
    /** @param {number} step */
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
