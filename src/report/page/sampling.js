// What many random runs say: intervals and histograms.

import { element, extent, figure, panel, shape } from "./dom.js";

const BARS = { width: 340, height: 150, left: 44, right: 332, top: 8, bottom: 130, most: 30 };

/**
 * The share of runs that satisfy a property, with its interval, on a scale from 0 to 1.
 * @param {Estimate} estimate
 */
export function interval({ runs, satisfied, share, interval: [low, high], confidence }) {
  /** @param {number} probability */
  const x = (probability) => 14 + 200 * probability;
  const picture = shape(
    "svg",
    { class: "chart interval", viewBox: "0 0 228 18", role: "img" },
    shape("text", { x: 0, y: 13 }, "0"),
    shape("text", { x: 228, y: 13, class: "end" }, "1"),
    shape("path", { class: "axis", d: `M${x(0)} 9H${x(1)}` }),
    shape("rect", { class: "band", x: x(low), y: 2, width: x(high) - x(low), height: 14 }),
    shape("circle", { class: "bar", cx: x(share), cy: 9, r: 3 }),
  );
  const bounds = `[${low.toFixed(4)}, ${high.toFixed(4)}] with ${figure(100 * confidence)}% confidence`;
  const words = element(
    "span",
    "",
    `true in ${figure(satisfied)} of ${figure(runs)} runs: ${bounds}`,
  );
  return element("div", "estimate", picture, words);
}

/** @param {Histogram} histogram */
export function histogram({ event, counts }) {
  const { width, height, left, right, top, bottom, most } = BARS;
  if (counts.length === 0) return null;
  const range = extent(counts.map(([steps]) => steps))[1] + 1;
  const binSize = Math.ceil(range / most);
  const bins = Array.from({ length: Math.ceil(range / binSize) }, () => 0);
  for (const [steps, runs] of counts) bins[Math.floor(steps / binSize)] += runs;
  const [tallest, barWidth] = [extent(bins)[1], (right - left) / bins.length];
  const bars = bins.map((runs, index) => {
    const size = ((bottom - top) * runs) / tallest;
    const [first, last] = [index * binSize, Math.min((index + 1) * binSize, range) - 1];
    const title = `${figure(runs)} runs, ${first === last ? first : `${first} to ${last}`} steps`;
    const box = {
      x: left + index * barWidth + 1,
      y: bottom - size,
      width: barWidth - 1,
      height: size,
    };
    return shape("rect", { class: "bar", ...box }, shape("title", {}, title));
  });
  const picture = shape(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img" },
    shape("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
    shape("text", { x: left - 4, y: top + 6, class: "end" }, figure(tallest)),
    shape("text", { x: left, y: bottom + 14 }, "0"),
    shape("text", { x: right, y: bottom + 14, class: "end" }, `${figure(range - 1)} steps`),
    ...bars,
  );
  const total = counts.reduce((sum, [, runs]) => sum + runs, 0);
  return panel(`Runs that ${event}: ${figure(total)}, by step`, picture);
}
