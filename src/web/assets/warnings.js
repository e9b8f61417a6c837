// The warnings feed and its summary.

import { json, token, url } from "./api.js";
import { h, load } from "./dom.js";
import { bar, count, downloadLink, field, filters, heading, menu, nameInput, pagedTable, termLink } from "./widgets.js";

const PAGE = 50;
const RANKED = 12;
const KINDS = new Map([
  ["unconverted", "The emulator does not do what the sequence is for"],
  ["ambiguous", "The same bytes have two meanings, and one was chosen"],
  ["needs-escape", "Works here, but not in UW/PC"],
  ["syntax", "The source file is malformed"],
]);
/** The gravest first, which is the order of every list. */
const EFFECTS = new Map([
  ["text", "What is shown may be wrong"],
  ["looks", "Only attributes, colours or the cursor"],
  ["none", "Nothing that is shown changes"],
]);
export const WARNING_COLUMNS = ["Where", "Effect", "Kind", "Warning"];

/**
 * @param {Record<string, string>} query
 * @returns {View}
 */
export function warningsView({ term, cap, source, kind, effect }) {
  const [feed, totals] = [h("div"), h("aside")];
  /** @param {Map<string, string>} meanings @returns {[string, string][]} */
  const names = (meanings) => [...meanings.keys()].map((name) => [name, name]);
  const form = filters(
    (values) => {
      load(feed, warningList("warnings", values, "No warning matches."));
      // The feed's place reports a failure, and once is enough.
      load(totals, summary(values).catch(() => null));
    },
    field("Terminal", nameInput({ name: "term", value: term, placeholder: "any" })),
    field("Capability", nameInput({ name: "cap", value: cap, placeholder: "any" })),
    field("Source", nameInput({ name: "source", value: source, placeholder: "any" })),
    field("Effect", menu("effect", "any", names(EFFECTS), effect)),
    field("Kind", menu("kind", "any", names(KINDS), kind)),
  );
  const lead = "What could not be read or converted, and what happens instead. Those that can make the text wrong come first.";
  return { title: "Warnings", content: [heading("Warnings", lead), form, h("div", { class: "columns" }, feed, totals)] };
}

/**
 * @param {string} path
 * @param {Params} filter
 * @param {string} ifEmpty
 */
export function warningList(path, filter, ifEmpty) {
  const effects = filter.effect ? [filter.effect] : [...EFFECTS.keys()];

  /** @param {Params[string]} cursor The place in `effects`, a blank, and the last id shown of that effect. */
  async function fetchPage(cursor) {
    const rows = [];
    let [place = 0, after = 0] = String(cursor ?? "").split(" ").map(Number);
    while (place < effects.length && rows.length < PAGE) {
      /** @type {WarningPage} */
      const { warnings, next } = await json(path, { ...filter, effect: effects[place], after, limit: PAGE - rows.length });
      rows.push(...warnings.map(warningCells));
      [place, after] = next === null ? [place + 1, 0] : [place, next];
    }
    return { rows, next: place < effects.length ? `${place} ${after}` : null };
  }
  return pagedTable(WARNING_COLUMNS, fetchPage, ifEmpty);
}

/** @param {Warning} warning */
export function warningCells({ source, term, cap, sequence, kind, effect, message, line }) {
  const place = source === "builtin" || !line ? source : `${source}, line ${line}`;
  const subject = [cap, sequence].filter(Boolean).join("=");
  return [
    [term && termLink(term, source), h("small", {}, place)],
    effectBadge(effect),
    badge(kind),
    [message, subject && h("small", {}, h("code", {}, subject))],
  ];
}

/** @param {string} kind */
const badge = (kind) => h("span", { class: "badge", "data-kind": kind, title: KINDS.get(kind) }, kind);

/** @param {string} effect */
const effectBadge = (effect) => h("span", { class: "badge", "data-effect": effect, title: EFFECTS.get(effect) }, effect);

/** @param {Params} filter */
async function summary(filter) {
  /** @type {Summary} */
  const { effects, kinds, total } = await json("warnings/summary", { ...filter, limit: 1 });
  const present = [...EFFECTS].filter(([effect]) => effects[effect]);
  const gravest = present[0]?.[0];
  /** @type {Summary} */
  const { capabilities } = await json("warnings/summary", { ...filter, effect: gravest, limit: RANKED });
  /**
   * @param {Params} narrower
   * @param {Child[]} label
   */
  const item = (narrower, ...label) =>
    h("li", {}, h("a", { class: "choice", href: url("#/warnings", { ...filter, ...narrower }) }, label));
  const byEffect = present.map(([effect, meaning]) =>
    item({ effect }, effectBadge(effect), h("span", {}, effects[effect]), h("small", {}, meaning)),
  );
  const byKind = Object.entries(kinds).map(([kind, amount]) => item({ kind }, badge(kind), h("span", {}, amount)));
  const most = capabilities[0]?.terms ?? 1;
  const ranking = capabilities.map(({ cap, meaning, terms }) =>
    item({ cap, effect: gravest }, h("b", { class: "name" }, cap), h("span", {}, terms), h("small", {}, meaning), bar(terms / most)),
  );
  const href = url("warnings.atom", filter);
  const atom = token.isForReads ? downloadLink(href, "warnings.atom", "Atom feed") : h("a", { href }, "Atom feed");
  const affected = gravest && h("h2", { class: "spread" }, "Terminals affected", effectBadge(gravest));
  return [
    h("section", { class: "card" }, h("h2", { class: "spread" }, count(total, "warning"), atom), h("ul", {}, byEffect)),
    ranking.length > 0 && h("section", { class: "card" }, affected, h("ol", {}, ranking)),
    total > 0 && h("section", { class: "card" }, h("h2", {}, "Kinds"), h("ul", {}, byKind)),
  ];
}
