// Where the agents are, seen from above.

import { element, extent, figure, fill, panel, shape } from "./dom.js";

const MARGIN = 30;
const TALLEST = 400;
const TRAIL = 10;
/** With more agents than this, names and trails would hide them. */
const MOST_NAMED = 16;
/** A grid of whole numbers is drawn if its lines are this far apart. */
const SMALLEST_CELL = 8;

/** @typedef {import("./timeline.js").Timeline} Timeline */

/**
 * @param {Timeline} timeline
 * @param {number} width roughly that of its column, so that its text has the usual size
 * @returns {View | null}
 */
export function arena(timeline, width) {
  const agents = timeline.parts.filter(({ positions }) => positions.values.length > 0);
  if (agents.length === 0) return null;
  const all = agents.flatMap(({ positions }) => positions.values.filter((it) => it.length > 0));
  const [xs, ys] = [0, 1].map((axis) => extent(all.map((position) => position[axis] ?? 0)));
  const [across, up] = [xs, ys].map(([low, high]) => Math.max(high - low, 1e-9));
  const scale = Math.min((width - 2 * MARGIN) / across, TALLEST / up);
  const leap = 0.6 * Math.max(across, up) * scale;
  const height = Math.max((ys[1] - ys[0]) * scale, 20) + 2 * MARGIN + 10;
  /** @param {number[]} position */
  const place = ([x, y = 0]) => [
    width / 2 + (x - (xs[0] + xs[1]) / 2) * scale,
    height / 2 - (y - (ys[0] + ys[1]) / 2) * scale,
  ];

  const isCrowded = agents.length > MOST_NAMED;
  const trails = shape("g", { class: "trails" });
  const labels = agents.map(({ name }) => shape("text", {}, name));
  const markers = agents.map(({ name }, index) => {
    const r = isCrowded ? Math.max(2, Math.min(6, 100 / Math.sqrt(agents.length))) : 7;
    const disc = shape("circle", { r }, shape("title", {}, name));
    return shape("g", { class: "agent" }, disc, !isCrowded && labels[index]);
  });
  const isWhole = all.every((position) => position.every(Number.isInteger));
  const picture = shape(
    "svg",
    { class: "arena", viewBox: `0 0 ${width} ${height}`, role: "img" },
    ...floor(place([xs[0], ys[1]]), place([xs[1], ys[0]]), isWhole ? scale : 0),
    trails,
    ...markers,
  );

  let current = 0;
  const paint = palette(timeline, agents, () => show(current));
  /** @param {number} step */
  function show(step) {
    current = step;
    /** @type {Map<string, number>} */
    const crowds = new Map();
    const lines = agents.map((agent, index) => {
      const count = agent.positions.countAt(step);
      const recent = agent.positions.values.slice(Math.max(0, count - TRAIL), count);
      const points = recent.filter((position) => position.length > 0).map(place);
      const [[x, y], tint] = [points.at(-1) ?? [0, 0], paint.colourOf(agent, step)];
      const visibility = recent.at(-1)?.length ? "visible" : "hidden";
      const transform = `translate(${x}px, ${y}px)`;
      Object.assign(markers[index].style, { transform, visibility, fill: tint });
      // The names of agents in one place stand above one another.
      const below = crowds.get(transform) ?? 0;
      crowds.set(transform, below + 1);
      labels[index].setAttribute("y", String(-11 - 12 * below));
      return !isCrowded && shape("path", { d: trail(points, leap), stroke: tint });
    });
    fill(trails, lines);
  }

  const legend = element("div", "legend quiet", `x ${span(xs)}, y ${span(ys)}`, paint.menu);
  return { node: panel("Arena", picture, legend), show };
}

/**
 * The rectangle that the agents ever cover, with a grid if its lines would be few.
 * @param {number[]} topLeft
 * @param {number[]} bottomRight
 * @param {number} cell
 */
function floor([left, top], [right, bottom], cell) {
  let d = "";
  if (cell >= SMALLEST_CELL) {
    for (let x = left + cell; x < right - 1; x += cell) d += `M${x} ${top}V${bottom}`;
    for (let y = top + cell; y < bottom - 1; y += cell) d += `M${left} ${y}H${right}`;
  }
  const box = { x: left, y: top, width: right - left + 0.1, height: bottom - top + 0.1 };
  return [shape("rect", box), shape("path", { class: "grid", d })];
}

/**
 * A line through some points. It leaves out a leap across the arena, as on one that wraps around.
 * @param {number[][]} points
 * @param {number} leap
 */
function trail(points, leap) {
  const strokes = points.map(([x, y], index) => {
    const [fromX, fromY] = points[index - 1] ?? [Infinity, Infinity];
    const isLeap = Math.max(Math.abs(x - fromX), Math.abs(y - fromY)) > leap;
    return `${isLeap ? "M" : "L"}${x} ${y}`;
  });
  return strokes.join("");
}

/**
 * Each agent's own colour, or a shade for its value of the variable that is picked in a menu.
 * @param {Timeline} timeline
 * @param {import("./timeline.js").Track[]} agents
 * @param {() => void} redraw
 */
function palette(timeline, agents, redraw) {
  const owned = new Set(agents.flatMap(({ variables }) => variables));
  const scales = timeline.scales.filter(({ variables }) => variables.some((it) => owned.has(it)));
  const names = ["agent", ...scales.map(({ name }) => name)];
  const choice = element("select", "", ...names.map((name) => element("option", "", name)));
  choice.addEventListener("change", redraw);
  return {
    menu: scales.length > 0 && element("label", "", "colour by ", choice),
    /**
     * @param {import("./timeline.js").Track} agent
     * @param {number} step
     */
    colourOf({ name, variables }, step) {
      const scale = scales[choice.selectedIndex - 1];
      if (!scale) return timeline.colourOf(name);
      const value = variables.find((variable) => variable.name === scale.name)?.series.at(step);
      const rank = scale.rank(value ?? null);
      return Number.isNaN(rank) ? "gray" : `oklch(${45 + 30 * rank}% 0.17 ${270 - 200 * rank})`;
    },
  };
}

/** @param {[number, number]} range */
function span([low, high]) {
  return low === high ? figure(low) : `${figure(low)} to ${figure(high)}`;
}
