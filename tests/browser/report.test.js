// Drives the HTML report in headless Chromium, and gives the DOT report to Graphviz. KARST and
// CHROMIUM name the two programs, if they are not in their usual places.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const KARST = process.env.KARST ?? "target/debug/karst";
const HOP = "tests/fixtures/hop";
const POND = `${HOP}/pond.hop`;

const folder = mkdtempSync(join(tmpdir(), "karst-browser-"));
const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ??
    (process.env.PATH ?? "")
      .split(delimiter)
      .map((it) => join(it, "chromium"))
      .find(existsSync),
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Runs karst, and gives the path of its report. A frog's program is read as such.
 * @param {string} extension
 * @param {string[]} command
 */
function report(extension, command) {
  const file = join(mkdtempSync(join(folder, "report-")), `report.${extension}`);
  const language = command[1].endsWith(".hop") ? ["-d", HOP] : [];
  const done = spawnSync(KARST, [...command, ...language, "--report", file], {
    env: { ...process.env, KARST_CACHE: folder },
    encoding: "utf8",
  });
  assert.ok(done.status === 0 || done.status === 1, done.error?.message ?? done.stderr);
  return file;
}

/**
 * Writes a report and opens it. The test fails if the page throws, or asks for any other file.
 * @param {import("node:test").TestContext} context
 * @param {string[]} command
 */
async function open(context, ...command) {
  const file = report("html", command);
  const [page, address] = [await browser.newPage(), pathToFileURL(file).href];
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === address || faults.push(request.url()));
  context.after(() => assert.deepEqual(faults, []));
  await page.goto(address);
  return page;
}

/**
 * @param {import("playwright-core").Page} page
 * @param {string} selector
 */
function texts(page, selector) {
  return page.locator(selector).allTextContents();
}

test("the verdicts come first, and the keyboard walks a counterexample", async (context) => {
  const page = await open(context, "check", POND);
  assert.deepEqual(await texts(page, ".verdict"), ["holds", "fails", "holds"]);
  assert.deepEqual(await texts(page, ".position"), ["step 0 of 2"]);
  const before = await page.locator(".agent").nth(1).getAttribute("style");

  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await texts(page, ".row.current .words"), ["bob hops"]);
  assert.deepEqual(await texts(page, ".changed del"), ["0"]);
  assert.deepEqual(await texts(page, ".source .current"), ["2frog bob"]);
  assert.notEqual(await page.locator(".agent").nth(1).getAttribute("style"), before);

  await page.keyboard.press("End");
  assert.deepEqual(await texts(page, ".changed del"), ["1"]);
  await page.keyboard.press("ArrowLeft");
  assert.deepEqual(await texts(page, ".position"), ["step 1 of 2"]);
});

test("a loop is marked, and walking past its end goes round it", async (context) => {
  // Bob hops round his four columns for ever, and Ann never moves.
  const page = await open(context, "check", POND, "-c", "edge=wrap", "--property", "arrives");
  assert.deepEqual(await texts(page, ".mark"), ["↻ loop starts", "↻ back to 0"]);
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await texts(page, ".position"), ["step 1 of 4"]);
});

test("a search shows its solutions and its graph", async (context) => {
  const page = await open(context, "search", POND, "-c", "length=2", "--trace");
  assert.equal(await page.locator(".node").count(), 3 * 3);
  assert.equal(await page.locator(".edge").count(), 2 * 3 * 2);
  await page.locator(".node.final").hover();
  assert.match((await texts(page, ".detail"))[0], /ann: column = 2\nbob: column = 2/);
  assert.deepEqual(await texts(page, ".lane"), ["ann", "bob"]);
});

test("random runs get intervals and histograms", async (context) => {
  const page = await open(context, "check", POND, "--runs", "50", "--seed", "1");
  assert.equal(await page.locator(".interval").count(), 3);
  assert.ok((await texts(page, ".bar title")).includes("50 runs, 6 steps"));
});

test("a run plays by itself to its end", async (context) => {
  const page = await open(context, "run", POND);
  assert.equal(await page.locator(".chart .cursor").count(), 1);
  await page.keyboard.press("p");
  await page.getByText("step 4 of 4").waitFor();
});

test("a trace of 100,000 steps opens", async (context) => {
  const page = await open(context, "run", POND, "-cedge=wrap", "--depth=100000", "--output=none");
  await page.keyboard.press("End");
  assert.deepEqual(await texts(page, ".row.current .number"), ["100,000"]);
  assert.ok((await page.locator(".row").count()) < 50);
  assert.deepEqual(await texts(page, ".plots g text"), ["99,000", "step 100,000"]);
  await page.getByText("plot every step").click();
  assert.deepEqual(await texts(page, ".plots g text"), ["0", "step 100,000"]);
});

test("markup in a program stays text", async (context) => {
  const [program, name] = [join(folder, "markup.hop"), "</script><i id=x>&amp;<!--"];
  writeFileSync(program, `frog ann expect "${name}" always ann < 1`);
  const page = await open(context, "check", program);
  assert.deepEqual(await texts(page, ".name"), [name]);
  assert.equal(await page.locator("#x").count(), 0);
});

test("the arena colours the agents by a variable", async (context) => {
  const page = await open(context, "run", POND);
  const shades = async () => {
    const agents = page.locator(".agent");
    return new Set(await agents.evaluateAll((all) => all.map((it) => it.style.fill))).size;
  };
  assert.equal(await shades(), 2);
  await page.locator("select").selectOption("column");
  assert.equal(await shades(), 1, "both frogs start in column 0");
  await page.keyboard.press("ArrowRight");
  assert.equal(await shades(), 2);
});

test("in a long value only the words that changed are picked out", async (context) => {
  const rules = join(folder, "long.k");
  writeFileSync(
    rules,
    `module LONG imports INT imports MAP
       configuration <k> .K </k> <m> 1 |-> 10 2 |-> 20 3 |-> 30 4 |-> 40 </m>
       rule <m> ... 1 |-> (10 => 11) 4 |-> (40 => 41) ... </m>
     endmodule`,
  );
  const page = await open(context, "run", "-d", rules);
  await page.keyboard.press("End");
  assert.deepEqual(await texts(page, ".edited del"), ["10", "40"]);
  assert.deepEqual(await texts(page, ".edited ins"), ["11", "41"]);
});

test("a joint step has a dot for each agent that it changes", async (context) => {
  const page = await open(context, "check", "examples/ispl/trains.ispl");
  assert.deepEqual(await texts(page, ".lane"), ["Environment", "T1", "T2", "T3"]);
  await page.keyboard.press("ArrowRight");
  const changed = await page.locator(".state > div:has(.changed)").count();
  assert.ok(changed > 0);
  assert.equal(await page.locator(".row.current .dot").count(), changed);
});

for (const [example, ...parameters] of [
  ["labs/boids-aw.labs", "birds=3", "grid=8", "delta=2"],
  ["pccl/race.pccl", "n=3"],
  ["buzz/lattice.bzz", "robots=3", "topology=grid", "spacing=90", "speed=30"],
]) {
  test(`the agents of ${example} move in the arena`, async (context) => {
    const flags = [...parameters.map((it) => `-c${it}`), "--seed=1", "--depth=100"];
    const page = await open(context, "run", `examples/${example}`, ...flags);
    const places = () =>
      page.locator(".agent").evaluateAll((all) => all.map((it) => it.style.transform));
    const before = await places();
    assert.equal(before.length, 3);
    await page.keyboard.press("End");
    assert.notDeepEqual(await places(), before);
  });
}

test("Graphviz draws the DOT report, with a program's text as text", () => {
  const program = join(folder, "quotes.hop");
  writeFileSync(program, String.raw`frog ann expect "\"<b>&lt;\\N{|}\\" always ann < 1`);
  const drawn = spawnSync("dot", ["-Tjson", report("dot", ["check", program])], {
    encoding: "utf8",
  });
  assert.deepEqual([drawn.error, drawn.status, drawn.stderr], [undefined, 0, ""]);
  /** @type {{ _ldraw_: { text?: string }[], edges: unknown[] }} */
  const graph = JSON.parse(drawn.stdout);
  assert.ok(graph._ldraw_.some(({ text }) => text === String.raw`"<b>&lt;\N{|}\ fails`));
  // The counterexample is one hop, and the whole graph has three.
  assert.equal(graph.edges.length, 1 + 3);
});
