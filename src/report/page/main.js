// The page: what was found first, then the traces, then the whole picture.

import { button, element, figure, fill, panel, stateText } from "./dom.js";
import { stateGraph } from "./graph.js";
import { histogram, interval } from "./sampling.js";
import { Walker } from "./walker.js";

const MOST_SOLUTIONS = 200;
const MOST_DECISIONS = 500;

/** Shows one trace at a time, and gives it the keyboard. */
class Stage {
  node = element("section", "stage");
  /** @type {Walker | undefined} */
  walker;
  /** @type {HTMLButtonElement[]} */
  links = [];

  /** @param {string | null} source */
  constructor(source) {
    this.source = source;
    document.addEventListener("keydown", (event) => this.walker?.press(event));
  }

  /**
   * A button that brings a trace on, if it has any state.
   * @param {string} label
   * @param {string} title
   * @param {Reason} reason
   */
  link(label, title, reason) {
    const length = reason.trace.steps.length - 1;
    if (length < 0) return null;
    const link = button(`${label} · ${figure(length)} step${length === 1 ? "" : "s"}`, () => {
      for (const other of this.links) other.ariaPressed = String(other === link);
      this.show(title, reason, null);
    });
    this.links.push(link);
    return link;
  }

  /**
   * @param {string} title
   * @param {Reason} reason
   * @param {(() => void) | null} back how to return to the trace that this one hangs from
   */
  show(title, reason, back) {
    this.walker?.pause();
    this.walker = new Walker(reason, this.source);
    const branches = (reason.branches ?? []).map((branch) =>
      button(`after step ${branch.from}: ${branch.claim}`, () =>
        this.show(title, branch, () => this.show(title, reason, back)),
      ),
    );
    fill(this.node, [
      element("h2", "", title),
      element("p", "claim", reason.claim, back && button("↑ back", back), ...branches),
      this.walker.node,
      reason.strategy && strategy(reason.strategy),
    ]);
    this.walker.goTo(0);
  }
}

/** @param {NonNullable<Reason["strategy"]>} decisions */
function strategy(decisions) {
  const rows = decisions.slice(0, MOST_DECISIONS).map(({ state, actions }) => {
    const choice = actions.map(([agent, action]) => `${agent} does ${action}`).join(", ");
    const where = element("td", "", element("pre", "", stateText(state)));
    return element("tr", "", where, element("td", "", choice || "any choice that leads nowhere"));
  });
  const part = rows.length < decisions.length ? `, in the first ${rows.length} states` : "";
  return panel(`Strategy${part}`, element("table", "", ...rows));
}

/**
 * @param {Property[]} properties
 * @param {Stage} stage
 */
function verdicts(properties, stage) {
  const rows = properties.map((property) => {
    const { name, verdict, claim, estimate, remarks = [], seed } = property;
    const kind = verdict === "fails" ? "counterexample" : "witness";
    const link = stage.link(kind, `${name}: ${kind}`, property);
    link?.classList.add(kind);
    const replay = seed === undefined ? [] : [`karst run --seed ${seed} replays it`];
    const notes = [...(claim && !estimate ? [claim] : []), ...remarks, ...replay];
    return element(
      "tr",
      "",
      element("td", "tight", element("span", `verdict ${verdict}`, verdict)),
      element("td", "name", name),
      element(
        "td",
        "notes",
        estimate && interval(estimate),
        ...notes.map((it) => element("div", "quiet", it)),
      ),
      element("td", "tight", link),
    );
  });
  return element("div", "verdicts", element("table", "", ...rows));
}

/**
 * @param {"error" | "warning"} severity
 * @param {Message} incident
 * @param {Stage} stage
 */
function notice(severity, incident, stage) {
  const text = `${incident.place ? `${incident.place}: ` : ""}${severity}: ${incident.message}`;
  const seed = incident.seed !== undefined && element("span", "quiet", ` (seed ${incident.seed})`);
  return element("p", `notice ${severity}`, text, seed, stage.link("trace", text, incident));
}

/**
 * @param {NonNullable<Findings["solutions"]>} solutions
 * @param {Stage} stage
 */
function solutionList(solutions, stage) {
  const tiles = solutions.slice(0, MOST_SOLUTIONS).map((solution, index) => {
    const title = `Solution ${index + 1}`;
    return panel(title, element("pre", "", solution.text), stage.link("trace", title, solution));
  });
  const part =
    tiles.length < solutions.length ? `, of which the first ${tiles.length} are shown` : "";
  const title = `${figure(solutions.length)} solution${solutions.length === 1 ? "" : "s"}${part}`;
  return section(title, element("div", "tiles large", ...tiles));
}

/**
 * @param {string} title
 * @param {Element} content
 */
function section(title, content) {
  return element("section", "", element("h2", "", title), content);
}

/** @param {Page} page */
function present({ report, statistics, limit, source, graph }) {
  const { command, language, program, parameters, seed, error, run, histograms } = report;
  const stage = new Stage(source);
  const settings = Object.entries(parameters).map(([name, value]) => `${name} = ${value}`);
  const facts = [
    language,
    ...settings,
    ...(seed === undefined ? [] : [`seed ${seed}`]),
    statistics,
  ];
  document.title = `karst ${command} ${program ?? language}`;
  fill(document.body, [
    element("h1", "", element("span", "quiet", `karst ${command} `), program ?? language),
    element("p", "quiet", facts.join(" · ")),
    limit && element("p", "notice warning", `Stopped ${limit}, before the answer.`),
    error && notice("error", error, stage),
    report.properties.length > 0 && verdicts(report.properties, stage),
    ...report.warnings.map((warning) => notice("warning", warning, stage)),
    report.solutions && solutionList(report.solutions, stage),
    histograms &&
      section("Random runs", element("div", "tiles large", ...histograms.map(histogram))),
    stage.node,
    run?.result && section("Result", element("pre", "panel", run.result)),
    graph && graph.states.length > 0 && section("State graph", stateGraph(graph)),
  ]);
  const shown = (run?.trace.steps.length ?? 0) - 1;
  const claim = shown < (run?.steps ?? 0) ? `Only the first ${figure(shown)} steps are shown.` : "";
  if (run && shown >= 0)
    stage.show(`${histograms ? "The first run: " : ""}${run.ending}`, { ...run, claim }, null);
  else (stage.links.find((link) => !link.classList.contains("witness")) ?? stage.links[0])?.click();
}

present(JSON.parse(document.getElementById("data")?.textContent ?? ""));
