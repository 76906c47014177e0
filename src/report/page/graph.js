// A small state graph, with each state in the column of its distance from the start.

import { element, extent, panel, shape, stateText } from "./dom.js";

const GRID = { width: 1020, narrowest: 56, widest: 180, row: 48, radius: 13, margin: 44 };

/** @param {StateGraph} graph */
export function stateGraph(graph) {
  const { narrowest, widest, row, radius, margin } = GRID;
  const depths = graph.states.map((_, state) => (state < graph.initial ? 0 : Infinity));
  for (const [from, to] of graph.steps) depths[to] = Math.min(depths[to], depths[from] + 1);
  /** @type {number[]} */
  const sizes = [];
  const ranks = depths.map((depth) => (sizes[depth] = (sizes[depth] ?? 0) + 1) - 1);
  const column = Math.min(Math.max(GRID.width / (sizes.length - 1), narrowest), widest);
  const [width, height] = [(sizes.length - 1) * column, (extent(sizes)[1] - 1) * row];
  const centres = depths.map((depth, state) => [
    margin + depth * column,
    margin + height / 2 + (ranks[state] - (sizes[depth] - 1) / 2) * row,
  ]);

  const edges = graph.steps.map(([from, to, description]) => {
    const d = curve(centres[from], centres[to], depths[to] === depths[from] + 1);
    return shape("path", { d, class: "edge" }, shape("title", {}, description));
  });
  const detail = element("pre", "detail");
  const nodes = centres.map(([x, y], state) => {
    const isFinal = !graph.steps.some(([from]) => from === state);
    const classes = `node${state < graph.initial ? " initial" : ""}${isFinal ? " final" : ""}`;
    const node = shape(
      "g",
      { class: classes, transform: `translate(${x} ${y})`, tabindex: 0 },
      shape("circle", { r: radius }),
      shape("text", { y: 4 }, String(state)),
    );
    for (const event of ["mouseenter", "focus"]) node.addEventListener(event, () => pick(state));
    return node;
  });

  /** @param {number} state */
  function pick(state) {
    nodes.forEach((node, index) => node.classList.toggle("picked", index === state));
    edges.forEach((edge, index) =>
      edge.classList.toggle("picked", graph.steps[index][0] === state),
    );
    const steps = graph.steps.filter(([from]) => from === state);
    const lines = steps.map(([, to, description]) => `→ ${to}  ${description}`);
    detail.textContent = [`state ${state}`, stateText(graph.states[state]), ...lines].join("\n");
  }

  pick(0);
  const head = { id: "arrow", viewBox: "0 0 8 8", refX: 7, refY: 4, orient: "auto" };
  const picture = shape(
    "svg",
    { class: "graph", width: width + 2 * margin, height: height + 2 * margin },
    shape(
      "marker",
      { ...head, markerWidth: 6, markerHeight: 6 },
      shape("path", { d: "M0 0L8 4L0 8" }),
    ),
    ...edges,
    ...nodes,
  );
  const legend =
    "Initial states have a thick ring, and final ones are filled. Point at one to see it.";
  return panel(legend, element("div", "canvas", picture), detail);
}

/**
 * An arrow between the rims of two states. One that does not lead onward bends, to keep clear of
 * the states between and of an arrow the other way.
 * @param {number[]} from
 * @param {number[]} to
 * @param {boolean} isStraight
 */
function curve([x1, y1], [x2, y2], isStraight) {
  const { radius } = GRID;
  const length = Math.hypot(x2 - x1, y2 - y1);
  if (length === 0) return `M${x1 - 6} ${y1 - radius + 1}c-12 -22 24 -22 12 0`;
  const bend = isStraight ? 0 : Math.min(0.35, 70 / length);
  const [x, y] = [(x1 + x2) / 2 + (y1 - y2) * bend, (y1 + y2) / 2 + (x2 - x1) * bend];
  const share = radius / Math.hypot(x - x1, y - y1);
  const start = `${x1 + (x - x1) * share} ${y1 + (y - y1) * share}`;
  return `M${start}Q${x} ${y} ${x2 + (x - x2) * share} ${y2 + (y - y2) * share}`;
}
