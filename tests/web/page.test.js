// Drives the page in headless Chromium, against services of its own. `.ci/web` runs it.
// TERMCAPD names the binary, CHROMIUM the browser, and SCREENSHOTS a folder for a picture of each view.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import axe from "axe-core";
import { chromium } from "playwright-core";

const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
const MARKUP = "<img src=x onerror=alert(1)>";
const folder = mkdtempSync(join(tmpdir(), "termcapd-web-"));
const services = [];
let browser, site;

async function serve(...flags) {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const address = `127.0.0.1:${probe.address().port}`;
  await once(probe.close(), "close");
  const args = ["serve", "--listen", address, "--db", join(folder, `${services.length}.db`), ...flags];
  services.push(spawn(process.env.TERMCAPD, args, { stdio: "ignore" }));
  for (let tries = 0; tries < 600; tries++) {
    if ((await fetch(`http://${address}/healthz`).catch(() => null))?.ok) return `http://${address}/`;
    await sleep(100);
  }
  throw new Error("the service did not start");
}

/** Opens a page whose test fails on a script error, a breach of the content policy or a request to another host. */
async function visit(t, address, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1240, height: 800 }, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
  page.on("request", (request) => request.url().includes(new URL(address).origin) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  return page;
}

const file = (name, text) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(text) });
const button = (page, name) => page.getByRole("button", { name });
const choose = (page, name, text) => page.locator("input[type=file]").first().setInputFiles(file(name, text));
const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/** The text of the file that a click saves. */
async function saved(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.press("Enter")]);
  return readFileSync(await download.path(), "utf8");
}

/** Makes a change, and waits until the capture has been run again. */
async function replayed(page, change) {
  const old = await page.locator(".monitor").elementHandle();
  await change();
  await old.waitForElementState("hidden");
}

before(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  [browser, site] = await Promise.all([chromium.launch({ executablePath, args: FLAGS }), serve()]);
});

after(async () => {
  await browser?.close();
  await Promise.all(services.map((service) => service.kill() && once(service, "exit")));
  rmSync(folder, { recursive: true });
});

test("a sample is identified, shown, wound back and saved, all by keyboard", async (t) => {
  const page = await visit(t, site);
  await button(page, "Harbour office").press("Enter");
  await shows(page, ".screen", "Cape Marigold");
  await shows(page, "[aria-pressed=true]", "wy60");

  assert.match(await saved(page, button(page, "Transcript")), /Berth for Cape Marigold: North quay 4/);

  await page.getByRole("slider").press("Home");
  await page.locator(".screen text").first().waitFor({ state: "detached" });
  await button(page, "Play").press("Space");
  await shows(page, ".screen", "North quay 4");
});

test("a dropped capture lists its unknown sequences, and can be run on another terminal", async (t) => {
  const page = await visit(t, site);
  const dataTransfer = await page.evaluateHandle((markup) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([`\x1b[H\x1b[2Jbefore\x1b[?9z\x1b[3;1H${markup}`], markup));
    return transfer;
  }, MARKUP);
  await page.locator(".drop-zone").dispatchEvent("drop", { dataTransfer });
  await shows(page, ".screen", MARKUP);
  await shows(page, "figcaption", MARKUP);
  await shows(page, ".unknown td", "\\E[?9z");
  assert.equal(await page.locator("img").count(), 0);

  await button(page, "byte 13").click();
  await page.locator(".screen", { hasText: MARKUP }).waitFor({ state: "detached" });

  const terminal = page.getByRole("combobox", { name: "Terminal" });
  await terminal.fill("vt1000");
  await terminal.blur();
  await shows(page, "[role=alert]", "vt100");
  await terminal.fill("vt220");
  await terminal.blur();
  await shows(page, "figcaption", "vt220");
});

test("a search leads to a terminal's capabilities, emulator, warnings and downloads", async (t) => {
  const page = await visit(t, `${site}#/terms`);
  await button(page, "Show more").click();
  await page.locator("tbody tr").nth(99).waitFor();
  await page.getByLabel("Name or description").fill("wyse 60");
  await page.getByRole("link", { name: "wy60", exact: true }).press("Enter");
  await shows(page, "tr", /^cup\\E=.*row and column/);

  await page.getByRole("tab", { name: "Capabilities" }).press("ArrowRight");
  await shows(page, ".listing", "start:");
  await page.keyboard.press("ArrowRight");
  await shows(page, "[role=tabpanel] .badge", /./);
  for (const href of await page.locator("a[download]").evaluateAll((links) => links.map((link) => link.href))) {
    assert.equal((await fetch(href)).status, 200, href);
  }
  await page.goBack();
  await page.getByRole("searchbox", { name: "Name or description" }).waitFor();
  assert.equal(await page.getByLabel("Name or description").inputValue(), "wyse 60");
});

test("the summary narrows the warnings", async (t) => {
  const page = await visit(t, `${site}#/warnings`);
  const first = page.locator("aside ol b").first();
  const cap = await first.textContent();
  await first.click();
  await page.locator("aside ol li").nth(1).waitFor({ state: "detached" });
  await shows(page, "td code", cap);
  assert.deepEqual((await page.locator("td code").allTextContents()).filter((code) => code.split("=")[0] !== cap), []);
});

test("an upload needs the token, and its text stays text", async (t) => {
  const page = await visit(t, `${await serve("--token", "sesame")}#/sources`);
  const source = `odd/one|${MARKUP}:co#80:li#many:cl=^Z:\n`;
  await choose(page, "mine", source);
  await shows(page, "[role=alert]", "Bearer");
  await page.getByLabel("Token").fill("sesame");
  await choose(page, "mine", "not a terminal");
  await page.locator("[role=alert]", { hasNotText: "Bearer" }).waitFor();
  await choose(page, "mine", source);
  await shows(page, ".success", "Stored mine as termcap: 1 terminal, read with 1 warning.");

  await page.getByRole("link", { name: "odd/one" }).click();
  await shows(page, "hgroup", MARKUP);
  assert.equal(await page.locator("img").count(), 0);

  await page.goBack();
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Delete mine").click();
  await shows(page, ".success", "Deleted mine.");
});

test("a private service asks for its token once, and then shows, runs and saves everything", async (t) => {
  const page = await visit(t, `${await serve("--private", "--token", "sesame")}#/terms/vt52`);
  await page.getByLabel("Token").fill("barley");
  await page.keyboard.press("Enter");
  await shows(page, "[role=alert]", "the token is wrong");
  await page.getByLabel("Token").fill("sesame");
  await page.keyboard.press("Enter");
  assert.match(await saved(page, page.getByRole("link", { name: ".terminfo" })), /^vt52\|/m);

  await page.reload();
  await page.getByRole("link", { name: "Run a capture" }).click();
  await button(page, "Harbour office").click();
  await shows(page, ".screen", "Cape Marigold");
  await page.getByRole("link", { name: "Sources" }).click();
  await page.getByLabel("Store as").waitFor();
  await choose(page, "mine", "one|first:co#80:\n");
  assert.equal(await saved(page, page.getByRole("link", { name: "Original" })), "one|first:co#80:\n");
});

test("a family and cookies change what is shown, and status rows and printed text are listed", async (t) => {
  const page = await visit(t, `${site}#/terms/wy50`);
  await shows(page, "hgroup", /Of the \S+ family/);
  await page.getByRole("tab", { name: "Emulator" }).click();
  await page.getByLabel("Family").selectOption("none");
  assert.match(await page.getByRole("link", { name: ".trm" }).getAttribute("href"), /family=none/);
  await page.getByRole("link", { name: "Run a capture" }).click();
  await page.locator(".drop-zone").waitFor();
  // ^Z clears the screen of a real Wyse 50, which its entry does not say.
  await choose(page, "form.log", "stale\r\n\x1afresh\r\nA\x1bG4B\x1bG0\x1bFOn line\r\x18for the printer\x14");
  await shows(page, ".screen", "stale");
  await page.getByLabel("Family").selectOption("");
  await page.locator(".screen", { hasNotText: "stale" }).waitFor();
  await shows(page, ".screen", "On line");
  await shows(page, ".off-screen", /Status rows.*On line/);
  await shows(page, ".off-screen", /Printed.*for the printer/);

  assert.match(await saved(page, button(page, "Text")), /^A B$/m);
  await replayed(page, () => page.getByLabel("Attribute cookies").selectOption("none"));
  assert.match(await saved(page, button(page, "Text")), /^AB$/m);
});

test("a recording's resizes are played, its encoding can be named, and its wrapped lines joined", async (t) => {
  const page = await visit(t, `${site}#/?term=xterm`);
  const events = [{ version: 2, width: 12, height: 3 }, [0.1, "o", "a long caf\xe9 needle\r\n"], [0.2, "r", "30x5"], [0.3, "o", "end"]];
  await choose(page, "resize.cast", events.map((event) => `${JSON.stringify(event)}\n`).join(""));
  await shows(page, "figcaption", "30×5");
  await page.getByRole("slider").press("Home");
  await shows(page, "figcaption", "12×3");

  await replayed(page, () => page.getByLabel("Encoding").selectOption("latin-1"));
  await shows(page, ".screen", "Ã");
  await replayed(page, () => page.getByLabel("Encoding").selectOption(""));
  await replayed(page, () => page.getByLabel("Join wrapped lines").check());
  await page.getByRole("slider").press("End");
  for (let step = 0; step < 4; step++) await page.getByRole("slider").press("ArrowLeft");
  assert.match(await saved(page, button(page, "Transcript")), /a long café needle/);
});

test("a timing file gives a typescript its times", async (t) => {
  const page = await visit(t, `${site}#/?term=xterm`);
  await choose(page, "typescript", "Script started on 2024-01-01 10:00:00+00:00\nonetwo");
  await shows(page, ".screen", "onetwo");
  await replayed(page, () => page.locator(".timing input").setInputFiles(file("timing", "0.5 3\n7.0 3\n")));
  const frames = (await saved(page, button(page, "asciicast"))).trim().split("\n").slice(1);
  assert.equal(Math.round(JSON.parse(frames.at(-1))[0] * 10), 75);
  await button(page, "Remove timing").click();
  await button(page, "Add a timing file").waitFor();
});

test("the warnings lead with the gravest effect, and the rest follow", async (t) => {
  const page = await visit(t, `${site}#/warnings`);
  const effects = () => page.locator("td [data-effect]").allTextContents();
  await shows(page, "aside h2 [data-effect]", "text");
  await shows(page, "td [data-effect]", "text");
  assert.deepEqual(new Set(await effects()), new Set(["text"]));
  await page.getByLabel("Effect").selectOption("none");
  await shows(page, "td [data-effect]", "none");
  assert.deepEqual(new Set(await effects()), new Set(["none"]));

  const { warnings } = await (await fetch(`${site}terms/xterm-256color/warnings`)).json();
  const inOrder = ["text", "looks", "none"].flatMap((effect) => warnings.filter((warning) => warning.effect === effect));
  await page.goto(`${site}#/terms/xterm-256color`);
  await page.getByRole("tab", { name: "Warnings" }).click();
  assert.deepEqual(await effects(), inOrder.slice(0, 50).map(({ effect }) => effect));
});

test("a read-only service offers no upload", async (t) => {
  const page = await visit(t, `${await serve("--read-only")}#/sources`);
  await shows(page, ".note", "read-only");
  assert.equal(await page.locator("input[type=file]").count(), 0);
});

for (const [look, options] of Object.entries({
  light: { colorScheme: "light" },
  dark: { colorScheme: "dark" },
  narrow: { viewport: { width: 360, height: 740 } },
})) {
  test(`every view fits the window and passes axe: ${look}`, async (t) => {
    const page = await visit(t, site, options);
    const open = (hash) => () => page.goto(site + hash);
    for (const [name, go, ready] of [
      ["welcome", open("#/"), ".drop-zone"],
      ["capture", () => button(page, "Line monitor").click(), ".screen"],
      ["search", open("#/terms?q=wyse"), "[data-column=Aliases]"],
      ["terminal", open("#/terms/wy60"), "[role=tab]"],
      ["emulator", () => page.getByRole("tab", { name: "Emulator" }).click(), ".listing"],
      ["sources", open("#/sources"), ".drop-zone"],
      ["warnings", open("#/warnings"), "aside ol"],
    ]) {
      await go();
      await page.locator(ready).first().waitFor({ state: "attached" });
      await page.locator("[aria-busy]").first().waitFor({ state: "detached" });
      if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${look}.png`) });
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is too wide`);
      await page.evaluate(axe.source);
      // A capture's colours are its own.
      const { violations } = await page.evaluate(() => window.axe.run({ exclude: [".screen"] }));
      assert.deepEqual(violations.map(({ id, nodes }) => `${name}: ${id}: ${nodes[0].html}`), []);
    }
  });
}
