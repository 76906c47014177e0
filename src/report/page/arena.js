// Where the agents are, seen from above.

import { extent, figure, fill, panel, shape } from "./dom.js";

const SIDE = 340;
const MARGIN = 30;
const TRAIL = 12;
/** With more agents than this, names and trails would hide them. */
const MOST_NAMED = 16;

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @returns {View | null}
 */
export function arena(timeline) {
  const agents = timeline.parts.filter(({ positions }) => positions.values.length > 0);
  if (agents.length === 0) return null;
  const all = agents.flatMap(({ positions }) => positions.values.filter((it) => it.length > 0));
  const [xs, ys] = [0, 1].map((axis) => extent(all.map((position) => position[axis] ?? 0)));
  const scale = (SIDE - 2 * MARGIN) / Math.max(xs[1] - xs[0], ys[1] - ys[0], 1e-9);
  /** @param {number[]} position */
  const place = ([x, y = 0]) => [
    SIDE / 2 + (x - (xs[0] + xs[1]) / 2) * scale,
    SIDE / 2 - (y - (ys[0] + ys[1]) / 2) * scale,
  ];

  const isCrowded = agents.length > MOST_NAMED;
  const trails = shape("g", { class: "trails" });
  const markers = agents.map(({ name }) =>
    shape(
      "g",
      { class: "agent", fill: timeline.colourOf(name) },
      shape("circle", { r: isCrowded ? 3 : 7 }, shape("title", {}, name)),
      !isCrowded && shape("text", { y: -11 }, name),
    ),
  );
  const [[left, bottom], [right, top]] = [place([xs[0], ys[0]]), place([xs[1], ys[1]])];
  const picture = shape(
    "svg",
    { class: "arena", viewBox: `0 0 ${SIDE} ${SIDE}`, role: "img" },
    shape("rect", { x: left, y: top, width: right - left + 0.1, height: bottom - top + 0.1 }),
    shape("text", { x: 4, y: SIDE - 5, class: "scale" }, `x ${span(xs)}, y ${span(ys)}`),
    trails,
    ...markers,
  );

  return {
    node: panel("Arena", picture),
    show(step) {
      const lines = agents.map(({ name, positions }, index) => {
        const count = positions.countAt(step);
        const recent = positions.values.slice(Math.max(0, count - TRAIL), count);
        const points = recent.filter((position) => position.length > 0).map(place);
        const [x, y] = points.at(-1) ?? [0, 0];
        markers[index].style.transform = `translate(${x}px, ${y}px)`;
        markers[index].style.visibility = recent.at(-1)?.length ? "visible" : "hidden";
        const stroke = timeline.colourOf(name);
        return !isCrowded && shape("polyline", { points: points.join(" "), stroke });
      });
      fill(trails, lines);
    },
  };
}

/** @param {[number, number]} range */
function span([low, high]) {
  return low === high ? figure(low) : `${figure(low)} to ${figure(high)}`;
}
