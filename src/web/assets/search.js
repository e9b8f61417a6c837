// The list of terminals.

import { json } from "./api.js";
import { h, load } from "./dom.js";
import { count, field, filters, heading, nameInput, pagedTable, termLink } from "./widgets.js";

const PAGE = 50;

/**
 * @param {Record<string, string>} query
 * @returns {View}
 */
export function searchView({ q, has, source }) {
  const results = h("div");
  const form = filters(
    (values) => load(results, listing(values)),
    field("Name or description", nameInput({ name: "q", value: q, placeholder: "wyse 60", autofocus: true })),
    field("Has capabilities", nameInput({ name: "has", value: has, placeholder: "setaf, smcup" })),
    field("Source", nameInput({ name: "source", value: source, placeholder: "any" })),
  );
  const lead = "Every one comes with an emulator, compiled from its description.";
  return { title: "Terminals", content: [heading("Terminals", lead), form, results] };
}

/** @param {Params} search */
async function listing(search) {
  const total = h("p", { class: "total", role: "status" });

  /** @param {Params[string]} after */
  async function fetchPage(after) {
    /** @type {Found} */
    const found = await json("terms", { ...search, after, limit: PAGE });
    total.textContent = count(found.total, "terminal");
    const rows = found.terms.map(({ name, description, aliases, source }) => [
      termLink(name, search.source ? source : undefined),
      description,
      aliases.join(", "),
      source,
    ]);
    return { rows, next: found.next };
  }

  return [total, await pagedTable(["Name", "Description", "Aliases", "Source"], fetchPage, "Try fewer words.")];
}
