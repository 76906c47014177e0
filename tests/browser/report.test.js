// Drives the HTML report in headless Chromium. KARST and CHROMIUM name the two programs.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const KARST = process.env.KARST ?? "target/debug/karst";
const HOP = "tests/fixtures/hop";
const POND = `${HOP}/pond.hop`;

const folder = mkdtempSync(join(tmpdir(), "karst-browser-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Writes a report and opens it. The test fails if the page throws, or asks for any other file.
 * @param {import("node:test").TestContext} context
 * @param {string[]} command
 */
async function open(context, ...command) {
  const file = join(mkdtempSync(join(folder, "report-")), "report.html");
  const env = { ...process.env, KARST_CACHE: folder };
  const done = spawnSync(KARST, [...command, "-d", HOP, "--report", file], {
    env,
    encoding: "utf8",
  });
  assert.ok(done.status === 0 || done.status === 1, done.error?.message ?? done.stderr);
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
});

test("markup in a program stays text", async (context) => {
  const [program, name] = [join(folder, "markup.hop"), "</script><i id=x>&amp;<!--"];
  writeFileSync(program, `frog ann expect "${name}" always ann < 1`);
  const page = await open(context, "check", program);
  assert.deepEqual(await texts(page, ".name"), [name]);
  assert.equal(await page.locator("#x").count(), 0);
});
