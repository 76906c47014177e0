// The list of steps, with a lane for each agent. Only the rows in sight exist.

import { element, figure, fill } from "./dom.js";

const ROW_HEIGHT = 26;
const ROWS_IN_SIGHT = 15;
const WIDEST_LANE = 110;
const ALL_LANES = 330;

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {(step: number) => void} goTo
 * @returns {View}
 */
export function stepList(timeline, goTo) {
  const { lanes, steps, loopStart, last } = timeline;
  const laneWidth = Math.min(WIDEST_LANE, ALL_LANES / lanes.size);
  const sheet = element("div", "sheet");
  const scroller = element("div", "scroller", sheet);
  const node = element("div", "steps", laneWidth >= 14 && laneNames(timeline, laneWidth), scroller);
  sheet.style.height = `${steps.length * ROW_HEIGHT}px`;
  scroller.style.maxHeight = `${ROWS_IN_SIGHT * ROW_HEIGHT}px`;
  node.style.setProperty("--lane", `${laneWidth}px`);
  node.style.setProperty("--lanes", `${laneWidth >= 14 ? laneWidth * lanes.size : 0}px`);
  let current = 0;

  /** @param {number} index */
  function row(index) {
    const [description, agent] = steps[index];
    const dot = agent && element("span", "dot");
    const words = element("span", "words", index ? description : "initial state");
    const text = element("span", "text", dot, words);
    if (agent && dot) {
      dot.style.background = timeline.colourOf(agent);
      text.style.paddingLeft = `${(lanes.get(agent) ?? 0) * laneWidth}px`;
    }
    const mark = index === loopStart && (index === last ? "stays for ever" : "loop starts");
    const back = index === last && loopStart !== undefined && `back to ${figure(loopStart)}`;
    const line = element("div", "row", element("span", "number", figure(index)), text);
    if (mark || back) line.append(element("span", "mark", `↻ ${mark || back}`));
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
      const [least, most] = [(step + 2 - ROWS_IN_SIGHT) * ROW_HEIGHT, (step - 1) * ROW_HEIGHT];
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
  return names.length > 0 && element("div", laneWidth < 60 ? "lanes upright" : "lanes", ...names);
}
