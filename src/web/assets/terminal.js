// One terminal: its capabilities, its emulator, its warnings and its downloads.

import { call, json, termPath, url } from "./api.js";
import { failure, fill, h, load } from "./dom.js";
import { familyMenu } from "./settings.js";
import { warningList } from "./warnings.js";
import { downloadLink, field, heading, nameInput, note, table, tabs } from "./widgets.js";

/** @type {[extension: string, meaning: string, needsCapabilities: boolean][]} */
const DOWNLOADS = [
  ["trm", "The compiled emulator, for UW/PC", false],
  ["cap", "The emulator's assembly source", false],
  ["cfg", "Lines for UW.CFG", false],
  ["terminfo", "Terminfo source", true],
  ["termcap", "Termcap source", true],
  ["bin", "Compiled terminfo", true],
  ["geos", "A GEOS .tc file", true],
  ["termchs", "A TERMCHS script", true],
];

/** A comment, a quoted string or character, or a label. */
const CAP_TOKEN = /(\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|^\w+:)/m;

/**
 * @param {string} wanted
 * @param {Record<string, string>} query
 * @returns {Promise<View>}
 */
export async function terminalView(wanted, query) {
  /** @type {Terminal} */
  const terminal = await json(`${termPath(wanted)}.json`, { source: query.source });
  const { name, description, aliases, source, family } = terminal;
  const values = /** @type {Values[]} */ ([terminal, terminal.obsolete ?? {}]).flatMap(({ booleans = [], numbers, strings }) => [
    ...booleans.map((flag) => [flag, "yes"]),
    ...Object.entries({ ...numbers, ...strings }).map(([cap, value]) => [cap, String(value)]),
  ]);
  const [emulator, downloads, tryIt] = [h("div"), h("p", { class: "chips" }), h("a", { class: "button primary" }, "Run a capture")];

  /** @param {string} chosen The family to give the emulator, or nothing for its own. */
  function offer(chosen) {
    const links = DOWNLOADS.filter(([, , needsCapabilities]) => values.length || !needsCapabilities).map(([extension, title]) => {
      const href = url(`${termPath(wanted)}.${extension}`, { source, family: chosen });
      return downloadLink(href, `${name}.${extension}`, `.${extension}`, { class: "chip", title });
    });
    fill(downloads, h("span", {}, "Download"), links);
    tryIt.href = url("#/", { term: name, source: query.source, family: chosen });
    const cap = call(`${termPath(wanted)}.cap`, { source, family: chosen }).then((answer) => answer.text());
    return load(emulator, cap.then(listing));
  }

  const [capabilities, warnings, families] = await Promise.all([
    capabilityList(values).catch(failure),
    warningList(`${termPath(wanted)}/warnings`, { source }, "Nothing was lost in reading or converting it.").catch(failure),
    familyMenu(`Its own: ${family ?? "none"}`),
    offer(""),
  ]);
  families.addEventListener("change", () => offer(families.value));
  const chooser = values.length > 0 && h("div", { class: "filters" }, field("Family, also for the downloads", families));
  const facts = [aliases.length > 0 && `Also ${aliases.join(", ")}`, family && `Of the ${family} family`, `From ${source}`];
  return {
    title: name,
    content: [
      h("div", { class: "spread terminal" }, heading(name, description, h("small", {}, facts.filter(Boolean).join(" · "))), tryIt),
      downloads,
      tabs([["Capabilities", capabilities], ["Emulator", [chooser, emulator]], ["Warnings", warnings]]),
    ],
  };
}

/** @param {string[][]} values Each capability's name and value. */
async function capabilityList(values) {
  if (!values.length) return note("This terminal was uploaded as a program, and has no capabilities.");
  const { capabilities } = /** @type {{ capabilities: Capability[] }} */ (await json("capabilities"));
  const meanings = new Map(capabilities.map(({ name, meaning }) => [name, meaning]));
  const rows = values.map(([name = "", value = ""]) => [name, value, meanings.get(name) ?? ""]);
  const [filter, results] = [nameInput({ placeholder: "cursor", input: show }), h("div")];

  function show() {
    const wanted = filter.value.trim().toLowerCase();
    const matches = rows.filter((cells) => cells.some((cell) => cell.toLowerCase().includes(wanted)));
    fill(results, matches.length ? table(["Capability", "Value", "Meaning"], matches) : note("No capability matches."));
  }

  show();
  return [h("div", { class: "filters" }, field("Filter by name, value or meaning", filter)), results];
}

/** @param {string} cap */
function listing(cap) {
  /** @param {string} token */
  const kind = (token) => (token.startsWith("//") ? "comment" : token.endsWith(":") ? "label" : "literal");
  const pieces = cap.split(CAP_TOKEN).map((piece, at) => (at % 2 ? h("span", { class: kind(piece) }, piece) : piece));
  return h("pre", { class: "listing", tabindex: 0 }, pieces);
}
