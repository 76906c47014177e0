// One trace, to walk through with the keyboard, the slider or the mouse.

import { arena } from "./arena.js";
import { button, element, figure, fill, panel } from "./dom.js";
import { plots } from "./plots.js";
import { stepList } from "./steps.js";
import { Timeline } from "./timeline.js";

const FRAME_MILLISECONDS = 200;
/** Playing skips steps, so that no trace takes more frames than this. */
const MOST_FRAMES = 600;
const MOST_PARTS = 40;
const LINES_AROUND = 4;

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
    const list = stepList(timeline, (step) => this.goTo(step));
    const [state, listing] = [stateView(timeline), sourceView(timeline, source)];
    const [field, charts] = [arena(timeline), plots(timeline)];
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
      element("div", "controls", this.play, this.slider, this.position, keys),
      element(
        "div",
        "columns",
        element("div", "stack", list.node, listing?.node),
        element("div", "stack", field?.node, state.node),
      ),
      charts?.node,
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
    event.preventDefault();
    action();
  }
}

/**
 * Every variable, with those that the step changed picked out.
 * @param {Timeline} timeline
 * @returns {View}
 */
function stateView(timeline) {
  const body = element("div", "state");
  /**
   * @param {import("./timeline.js").Track} part
   * @param {number} step
   */
  function row({ name, variables }, step) {
    const chips = variables.map(({ name, series }) => {
      const [now, before] = [series.at(step) ?? null, series.at(step - 1) ?? null];
      const isChanged = step > 0 && now !== before;
      const old = isChanged && element("del", "", before);
      const classes = isChanged ? "value changed" : "value";
      return (now !== null || isChanged) && element("span", classes, `${name} = `, old, now);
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
        const changed = timeline.steps[step][3].map(([at]) => parts[timeline.variables[at].part]);
        parts = [...new Set([...changed, ...parts])].slice(0, MOST_PARTS);
      }
      const more = timeline.parts.length - parts.length;
      const rest = more > 0 && element("div", "quiet", `and ${figure(more)} more`);
      fill(body, [...parts.map((part) => row(part, step)), rest]);
    },
  };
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
