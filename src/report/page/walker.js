// One trace, to walk through with the keyboard, the slider or the mouse.

import { arena } from "./arena.js";
import { button, element, figure, fill, panel } from "./dom.js";
import { plots } from "./plots.js";
import { stateView } from "./state.js";
import { stepList } from "./steps.js";
import { Timeline } from "./timeline.js";

const FRAME_MILLISECONDS = 200;
/** Playing skips steps, so that no trace takes more frames than this. */
const MOST_FRAMES = 600;
const LINES_AROUND = 3;
/** If no description is longer than this, the steps need only a narrow column. */
const BRIEF = 32;

export class Walker {
  step = 0;
  /** @type {number | undefined} */
  timer;

  /**
   * @param {Path} path
   * @param {string | null} source
   */
  constructor(path, source) {
    const timeline = (this.timeline = new Timeline(path));
    const hasWideLanes = !timeline.isJoint && timeline.lanes.size > 1;
    const isBrief = !hasWideLanes && timeline.steps.every(([text]) => text.length <= BRIEF);
    const list = stepList(timeline, (step) => this.goTo(step));
    const [state, listing] = [stateView(timeline), sourceView(timeline, source)];
    const [field, charts] = [
      arena(timeline, isBrief ? 620 : 380),
      plots(timeline, (step) => this.goTo(step)),
    ];
    this.views = [list, state, listing, field, charts];
    this.position = element("span", "position");
    this.play = button("Play", () => this.toggle());
    this.slider = element("input", "");
    Object.assign(this.slider, { type: "range", max: timeline.last, ariaLabel: "step" });
    this.slider.addEventListener("input", () => this.goTo(this.slider.valueAsNumber));
    const keys = element("span", "quiet", "← → step · Home End · P plays");
    this.node = element(
      "div",
      "walker",
      timeline.last > 0 && element("div", "controls", this.play, this.slider, this.position, keys),
      element(
        "div",
        isBrief ? "columns brief" : "columns",
        element("div", "stack", list.node, listing?.node, charts?.node),
        element("div", "stack", field?.node, state.node),
      ),
    );
  }

  /** @param {number} step */
  goTo(step) {
    this.step = Math.min(Math.max(step, 0), this.timeline.last);
    this.slider.valueAsNumber = this.step;
    this.position.textContent = `step ${figure(this.step)} of ${figure(this.timeline.last)}`;
    for (const view of this.views) view?.show(this.step);
  }

  /**
   * Goes forward, and from the end round the loop if there is one.
   * @param {number} steps
   */
  advance(steps) {
    const { last, loopStart } = this.timeline;
    this.goTo((this.step === last ? (loopStart ?? last) : this.step) + steps);
  }

  toggle() {
    if (this.timer !== undefined) return this.pause();
    const { last, loopStart } = this.timeline;
    if (this.step === last) this.goTo(0);
    this.play.textContent = "Pause";
    this.timer = window.setInterval(() => {
      this.advance(Math.ceil(last / MOST_FRAMES));
      if (this.step === last && (loopStart ?? last) === last) this.pause();
    }, FRAME_MILLISECONDS);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = undefined;
    this.play.textContent = "Play";
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ArrowRight: () => this.advance(1),
      ArrowLeft: () => this.goTo(this.step - 1),
      Home: () => this.goTo(0),
      End: () => this.goTo(Infinity),
      p: () => this.toggle(),
      P: () => this.toggle(),
    };
    const action = actions[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.target instanceof HTMLSelectElement) event.target.blur();
    event.preventDefault();
    action();
  }
}

/**
 * The program around the line that the step executed.
 * @param {Timeline} timeline
 * @param {string | null} source
 * @returns {View | null}
 */
function sourceView(timeline, source) {
  let centre = timeline.steps.find(([, , line]) => line)?.[2] ?? 0;
  if (!source || !centre) return null;
  const [lines, body] = [source.split("\n"), element("div", "source")];
  return {
    node: panel("Program", body),
    show(step) {
      const line = timeline.steps[step][2];
      centre = line ?? centre;
      const size = 2 * LINES_AROUND + 1;
      const first = Math.max(0, Math.min(centre - 1 - LINES_AROUND, lines.length - size));
      const rows = lines.slice(first, first + size).map((text, offset) => {
        const number = element("span", "number", String(first + offset + 1));
        return element("div", first + offset + 1 === line ? "current" : "", number, text);
      });
      fill(body, rows);
    },
  };
}
