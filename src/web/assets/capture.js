// The front page: a capture goes in, and its screen comes out. It is built once, and keeps its capture between visits.

import { call, json, runCapture } from "./api.js";
import { fill, h, load } from "./dom.js";
import { candidateList, unknownList } from "./findings.js";
import { player } from "./player.js";
import { dropArea, field, fileButton, heading, nameInput } from "./widgets.js";

const CANDIDATES = 4;
const SUGGESTIONS = 12;
/** @type {[file: string, label: string][]} */
const SAMPLES = [
  ["berths.log", "Harbour office"],
  ["monitor.log", "Line monitor"],
  ["editor.log", "Vim session"],
];

/** @type {File | undefined} */
let capture;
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
const settings = h(
  "form",
  { class: "settings", change: reread, submit: (event) => event.preventDefault() },
  field("Columns", h("input", { name: "cols", type: "number", min: 1, placeholder: "auto" })),
  field("Rows", h("input", { name: "rows", type: "number", min: 1, placeholder: "auto" })),
  checkbox("encoding", "utf-8", "Read as UTF-8 despite errors"),
  checkbox("parity", "strip", "Strip the parity bit"),
  checkbox("newline", "crlf", "Read LF as CR LF"),
);
const [stage, candidates] = [h("div", {}, welcome()), h("section", { class: "card", hidden: true })];
const another = h("div", { class: "another", hidden: true }, fileButton("Open another", open), sampleButtons());
const controls = h("section", { class: "card" }, field("Terminal", terminal), suggestions, settings);
const intro = heading("See what was on the screen", "Replay a log from a serial line or an old host, on any of 1,800 terminals.");
const view = dropArea(open, intro, h("div", { class: "columns" }, h("div", {}, stage, another), h("aside", {}, candidates, controls)));

/**
 * @param {Record<string, string>} query
 * @returns {View}
 */
export function captureView(query) {
  if (query.term) choose(query.term, query.source);
  return { title: "Capture", content: view };
}

function welcome() {
  return h(
    "div",
    { class: "drop-zone tall" },
    h("h2", {}, "Drop a capture here"),
    h("p", {}, "Raw bytes, a typescript, ttyrec or asciicast. It is never stored."),
    fileButton("Choose a file", open, "primary"),
    sampleButtons(),
  );
}

function sampleButtons() {
  /** @param {string} name */
  async function fetchSample(name) {
    capture = new File([await (await call(`web/${name}`)).blob()], name);
    settings.reset();
    [terminal.value, source, ranking] = ["", undefined, undefined];
    return replay(capture);
  }
  const buttons = SAMPLES.map(([name, label]) => h("button", { class: "chip", click: () => show(fetchSample(name)) }, label));
  return h("p", { class: "chips" }, h("span", {}, "Try a sample"), buttons);
}

/**
 * @param {string} name
 * @param {string} value
 * @param {string} label
 */
function checkbox(name, value, label) {
  return h("label", { class: "check" }, h("input", { type: "checkbox", name, value }), label);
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
  capture = file;
  reread();
}

function reread() {
  ranking = undefined;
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
  const [chosen, chosenSource] = [terminal.value, source];
  const asked = (ranking ??= json("identify", { ...params, encoding: null, limit: CANDIDATES }, { method: "POST", body: file }));
  const identification = await asked.catch((/** @type {unknown} */ error) => {
    [ranking, candidates.hidden] = [undefined, true];
    throw error;
  });
  const term = chosen || identification.candidates[0]?.name;
  if (!term) throw new Error("no terminal fits this capture: choose one by name");
  if (asked === ranking && chosen === terminal.value) showCandidates(identification, term);

  const judged = identification.candidates.find(({ name }) => name === term);
  const size = { rows: params.rows || judged?.rows, cols: params.cols || judged?.cols };
  const run = { capture: file, term, params: { ...params, ...size, source: chosenSource } };
  /** @type {RunReport} */
  const report = await (await runCapture(run, { format: "json" })).json();
  const { content, seek } = await player(run, report);
  return [content, unknownList(report, seek)];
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
