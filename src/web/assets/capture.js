// The front page: a capture goes in, and its screen comes out. It is built once, and keeps its capture between visits.

import { call, json, runReport } from "./api.js";
import { fill, h, load } from "./dom.js";
import { candidateList, offScreen, unknownList } from "./findings.js";
import { player } from "./player.js";
import { familyMenu, runSettings } from "./settings.js";
import { dropArea, field, fileButton, heading, nameInput } from "./widgets.js";

const CANDIDATES = 4;
const SUGGESTIONS = 12;
/** The settings that bear on which terminal fits. */
const RANKED_BY = ["rows", "cols", "parity", "newline"];
/** @type {[file: string, label: string][]} */
const SAMPLES = [
  ["berths.log", "Harbour office"],
  ["monitor.log", "Line monitor"],
  ["editor.log", "Vim session"],
];

/** @type {File | undefined} */
let capture;
/**
 * The timing file that goes with it.
 * @type {File | undefined}
 */
let timing;
/** @type {HTMLSelectElement | undefined} */
let families;
/**
 * The source that a link named for the chosen terminal.
 * @type {string | undefined}
 */
let source;
/**
 * The ranking of this capture under these settings, once it has been asked for.
 * @type {Promise<Identification> | undefined}
 */
let ranking;

const suggestions = h("datalist", { id: "terminals" });
const terminal = nameInput({ list: suggestions.id, placeholder: "guess", input: suggest, change: () => choose(terminal.value) });
const settings = h("form", { class: "settings", change: adjust, submit: (event) => event.preventDefault() });
const timingChoice = h("span", { class: "timing" });
const [stage, candidates] = [h("div", {}, welcome()), h("section", { class: "card", hidden: true })];
const another = h("div", { class: "another", hidden: true }, fileButton("Open another", open), timingChoice, sampleButtons());
const controls = h("section", { class: "card" }, field("Terminal", terminal), suggestions, settings);
const intro = heading("See what was on the screen", "Replay a log from a serial line or an old host, on any of 1,800 terminals.");
const view = dropArea(open, intro, h("div", { class: "columns" }, h("div", {}, stage, another), h("aside", {}, candidates, controls)));

/**
 * @param {Record<string, string>} query
 * @returns {Promise<View>}
 */
export async function captureView(query) {
  if (!families) {
    families = await familyMenu("the terminal's own");
    fill(settings, runSettings(families));
  }
  if (query.term) {
    families.value = query.family ?? "";
    choose(query.term, query.source);
  }
  return { title: "Capture", content: view };
}

function welcome() {
  return h(
    "div",
    { class: "drop-zone tall" },
    h("h2", {}, "Drop a capture here"),
    h("p", {}, "Raw bytes, a typescript, ttyrec, asciicast or BBS art. It is never stored."),
    fileButton("Choose a file", open, "primary"),
    sampleButtons(),
  );
}

function sampleButtons() {
  /** @param {string} name */
  async function fetchSample(name) {
    capture = new File([await (await call(`web/${name}`)).blob()], name);
    settings.reset();
    setTiming(undefined);
    [terminal.value, source, ranking] = ["", undefined, undefined];
    return replay(capture);
  }
  const buttons = SAMPLES.map(([name, label]) => h("button", { class: "chip", click: () => show(fetchSample(name)) }, label));
  return h("p", { class: "chips" }, h("span", {}, "Try a sample"), buttons);
}

async function suggest() {
  const q = terminal.value;
  /** @type {Found | null} */
  const found = await json("terms", { q, limit: SUGGESTIONS }).catch(() => null);
  if (q !== terminal.value) return;
  fill(suggestions, found?.terms.map(({ name, description }) => h("option", { value: name }, description)));
}

/** @param {File} file */
function open(file) {
  [capture, ranking] = [file, undefined];
  setTiming(undefined);
  show(replay(file));
}

/** @param {File | undefined} file */
function setTiming(file) {
  /** @param {File} [other] */
  function change(other) {
    setTiming(other);
    if (capture) show(replay(capture));
  }
  timing = file;
  fill(timingChoice, file ? h("button", { click: () => change() }, `Remove ${file.name}`) : fileButton("Add a timing file", change));
}

/** @param {Event} change */
function adjust({ target }) {
  if (RANKED_BY.includes(/** @type {HTMLInputElement} */ (target).name)) ranking = undefined;
  if (capture) show(replay(capture));
}

/**
 * @param {string} term Empty to have it guessed.
 * @param {string} [itsSource]
 */
function choose(term, itsSource) {
  [terminal.value, source] = [term.trim(), itsSource];
  if (capture) show(replay(capture));
}

/** @param {Promise<Child>} content */
async function show(content) {
  if (!(await load(stage, content))) return;
  intro.className = "unseen";
  another.hidden = false;
  // The button that was pressed may have gone with the old content.
  if (document.activeElement === document.body) stage.querySelector("button")?.focus({ preventScroll: true });
}

/** @param {File} file */
async function replay(file) {
  const params = /** @type {Params} */ (Object.fromEntries(new FormData(settings)));
  const [chosen, chosenSource, chosenTiming] = [terminal.value, source, timing];
  const bearing = Object.fromEntries(RANKED_BY.map((name) => [name, params[name]]));
  const asked = (ranking ??= json("identify", { ...bearing, limit: CANDIDATES }, { method: "POST", body: file }));
  const identification = await asked.catch((/** @type {unknown} */ error) => {
    [ranking, candidates.hidden] = [undefined, true];
    throw error;
  });
  const term = chosen || identification.candidates[0]?.name;
  if (!term) throw new Error("no terminal fits this capture: choose one by name");
  if (asked === ranking && chosen === terminal.value) showCandidates(identification, term);

  const judged = identification.candidates.find(({ name }) => name === term);
  const run = { capture: file, timing: chosenTiming, term, params: { ...params, source: chosenSource } };
  if (judged && !chosenTiming) await growToFit(run, judged);
  const report = await runReport(run, {});
  const { content, seek } = await player(run, report);
  return [content, offScreen(report), unknownList(report, seek)];
}

/**
 * Gives a run the size at which its terminal was judged, but only where it would not have that anyway, since a size
 * that is asked for overrules the recording's resizes.
 * @param {Run} run
 * @param {Candidate} judged
 */
async function growToFit(run, judged) {
  const start = await runReport(run, { until: 0 });
  if (judged.rows !== start.rows) run.params.rows = judged.rows;
  if (judged.cols !== start.cols) run.params.cols = judged.cols;
}

/**
 * @param {Identification} identification
 * @param {string} term
 */
function showCandidates(identification, term) {
  const hadFocus = candidates.contains(document.activeElement);
  fill(candidates, candidateList(identification, term, choose));
  candidates.hidden = false;
  if (hadFocus) /** @type {HTMLElement | null} */ (candidates.querySelector("[aria-pressed=true]"))?.focus();
}
