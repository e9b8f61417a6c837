// The warnings feed and its summary.

import { json, url } from "./api.js";
import { h, load } from "./dom.js";
import { bar, count, field, filters, heading, nameInput, pagedTable, termLink } from "./widgets.js";

const PAGE = 50;
const RANKED = 12;
const KINDS = new Map([
  ["unconverted", "The emulator does not do what the sequence is for"],
  ["ambiguous", "The same bytes have two meanings, and one was chosen"],
  ["needs-escape", "Works here, but not in UW/PC"],
  ["syntax", "The source file is malformed"],
]);
export const WARNING_COLUMNS = ["Where", "Kind", "Warning"];

/**
 * @param {Record<string, string>} query
 * @returns {View}
 */
export function warningsView({ term, cap, source, kind }) {
  const [feed, totals] = [h("div"), h("aside")];
  const kinds = [...KINDS.keys()].map((name) => h("option", { selected: name === kind }, name));
  const form = filters(
    (values) => {
      load(feed, warningList("warnings", values, "No warning matches."));
      // The feed's place reports a failure, and once is enough.
      load(totals, summary(values).catch(() => null));
    },
    field("Terminal", nameInput({ name: "term", value: term, placeholder: "any" })),
    field("Capability", nameInput({ name: "cap", value: cap, placeholder: "any" })),
    field("Source", nameInput({ name: "source", value: source, placeholder: "any" })),
    field("Kind", h("select", { name: "kind" }, h("option", { value: "" }, "any"), kinds)),
  );
  const lead = "What could not be read or converted, and what happens instead.";
  return { title: "Warnings", content: [heading("Warnings", lead), form, h("div", { class: "columns" }, feed, totals)] };
}

/**
 * @param {string} path
 * @param {Params} filter
 * @param {string} ifEmpty
 */
export function warningList(path, filter, ifEmpty) {
  /** @param {Params[string]} after */
  async function fetchPage(after) {
    /** @type {WarningPage} */
    const { warnings, next } = await json(path, { ...filter, after, limit: PAGE });
    return { rows: warnings.map(warningCells), next };
  }
  return pagedTable(WARNING_COLUMNS, fetchPage, ifEmpty);
}

/** @param {Warning} warning */
export function warningCells({ source, term, cap, sequence, kind, message, line }) {
  const place = source === "builtin" || !line ? source : `${source}, line ${line}`;
  const subject = [cap, sequence].filter(Boolean).join("=");
  return [
    [term && termLink(term, source), h("small", {}, place)],
    badge(kind),
    [message, subject && h("small", {}, h("code", {}, subject))],
  ];
}

/** @param {string} kind */
const badge = (kind) => h("span", { class: "badge", "data-kind": kind, title: KINDS.get(kind) }, kind);

/** @param {Params} filter */
async function summary(filter) {
  /** @type {Summary} */
  const { capabilities, kinds, total } = await json("warnings/summary", { ...filter, limit: RANKED });
  /**
   * @param {Params} narrower
   * @param {Child[]} label
   */
  const item = (narrower, ...label) =>
    h("li", {}, h("a", { class: "choice", href: url("#/warnings", { ...filter, ...narrower }) }, label));
  const byKind = Object.entries(kinds).map(([kind, amount]) => item({ kind }, badge(kind), h("span", {}, amount)));
  const most = capabilities[0]?.terms ?? 1;
  const ranking = capabilities.map(({ cap, meaning, terms }) =>
    item({ cap }, h("b", { class: "name" }, cap), h("span", {}, terms), h("small", {}, meaning), bar(terms / most)),
  );
  const atom = h("a", { href: url("warnings.atom", filter) }, "Atom feed");
  return [
    h("section", { class: "card" }, h("h2", { class: "spread" }, count(total, "warning"), atom), h("ul", {}, byKind)),
    ranking.length > 0 && h("section", { class: "card" }, h("h2", {}, "Terminals affected"), h("ol", {}, ranking)),
  ];
}
