// The list of steps, with a lane for each agent. Only the rows in sight exist.

import { element, figure, fill } from "./dom.js";

const ROW_HEIGHT = 26;
const ROWS_IN_SIGHT = 12;
const LANE = { widest: 100, narrowest: 14, joint: 18, all: 300 };
/** A longer description may not fit in its row, so the current one is also shown whole. */
const LONGEST_ROW = 64;

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {(step: number) => void} goTo
 * @returns {View}
 */
export function stepList(timeline, goTo) {
  const { lanes, steps, loopStart, last, isJoint } = timeline;
  const wanted = Math.min(isJoint ? LANE.joint : LANE.widest, LANE.all / lanes.size);
  const laneWidth = last > 0 && lanes.size > 0 && wanted >= LANE.narrowest ? wanted : 0;
  const sheet = element("div", "sheet");
  const scroller = element("div", "scroller", sheet);
  const caption = steps.some(([text]) => text.length > LONGEST_ROW) && element("div", "caption");
  const header = laneWidth > 0 && laneNames(timeline, laneWidth);
  const node = element("div", "steps", header, scroller, caption);
  sheet.style.height = `${steps.length * ROW_HEIGHT}px`;
  scroller.style.maxHeight = `${ROWS_IN_SIGHT * ROW_HEIGHT}px`;
  node.style.setProperty("--lane", `${laneWidth}px`);
  node.style.setProperty("--lanes", `${laneWidth * lanes.size}px`);
  let current = 0;

  /**
   * A dot in the lane of each agent that moves, and the words after the last lane that can have one.
   * @param {number} index
   */
  function story(index) {
    const movers = isJoint && laneWidth === 0 ? [] : timeline.moversOf(index);
    const text = element("span", "text", element("span", "words", descriptionOf(index)));
    let indent = isJoint ? laneWidth * lanes.size : 0;
    for (const name of movers.filter((name) => lanes.has(name))) {
      const [dot, left] = [element("span", "dot"), (lanes.get(name) ?? 0) * laneWidth];
      Object.assign(dot.style, { background: timeline.colourOf(name), left: `${left}px` });
      indent = Math.max(indent, left + 16);
      text.append(dot);
    }
    text.style.paddingLeft = `${indent}px`;
    return text;
  }

  /** @param {number} index */
  function descriptionOf(index) {
    return index > 0 ? steps[index][0] : "initial state";
  }

  /** @param {number} index */
  function row(index) {
    const [description, , place] = steps[index];
    const mark = index === loopStart && (index === last ? "stays for ever" : "loop starts");
    const back = index === last && loopStart !== undefined && `back to ${figure(loopStart)}`;
    const line = element("div", "row", element("span", "number", figure(index)), story(index));
    if (mark || back) line.append(element("span", "mark", `↻ ${mark || back}`));
    if (place) line.append(element("span", "place", `line ${place}`));
    line.classList.toggle("current", index === current);
    line.classList.toggle("loop", loopStart !== undefined && index >= loopStart);
    line.style.top = `${index * ROW_HEIGHT}px`;
    line.title = description;
    line.addEventListener("click", () => goTo(index));
    return line;
  }

  function draw() {
    const first = Math.max(0, Math.floor(scroller.scrollTop / ROW_HEIGHT) - 5);
    const length = Math.min(ROWS_IN_SIGHT + 10, steps.length - first);
    const rows = Array.from({ length }, (_, offset) => row(first + offset));
    fill(sheet, rows);
  }

  scroller.addEventListener("scroll", draw);
  return {
    node,
    show(step) {
      current = step;
      if (caption) caption.textContent = descriptionOf(step);
      const [least, most] = [(step + 3 - ROWS_IN_SIGHT) * ROW_HEIGHT, (step - 2) * ROW_HEIGHT];
      scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, least), most);
      draw();
    },
  };
}

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {number} laneWidth
 */
function laneNames(timeline, laneWidth) {
  const names = [...timeline.lanes.keys()].map((name) => {
    const label = element("span", "lane", name);
    label.style.color = timeline.colourOf(name);
    label.title = name;
    return label;
  });
  return element("div", laneWidth < 56 ? "lanes upright" : "lanes", ...names);
}
