// The controls that say how to run a capture. Each has the name of the route's parameter.

import { json } from "./api.js";
import { h } from "./dom.js";
import { field, menu } from "./widgets.js";

/** @type {[string, string][]} */
const ENCODINGS = [
  ["utf-8", "UTF-8"],
  ["latin-1", "Latin-1"],
  ["dec", "DEC"],
  ["8-bit", "CP437"],
];

/** @param {string} usual What to call the terminal's own. */
export async function familyMenu(usual) {
  const { families } = /** @type {{ families: Family[] }} */ (await json("families"));
  return menu("family", usual, families.map(({ name, description }) => [name, `${name}: ${description}`]));
}

/**
 * @param {string} name
 * @param {string} value
 * @param {string} label
 */
const checkbox = (name, value, label) => h("label", { class: "check" }, h("input", { type: "checkbox", name, value }), label);

/** @param {HTMLSelectElement} families */
export const runSettings = (families) => [
  h("div", { class: "whole" }, field("Family", families)),
  field("Columns", h("input", { name: "cols", type: "number", min: 1, placeholder: "auto" })),
  field("Rows", h("input", { name: "rows", type: "number", min: 1, placeholder: "auto" })),
  field("Encoding", menu("encoding", "auto", ENCODINGS)),
  field("Attribute cookies", menu("cookies", "hardware", [["none", "none"]])),
  checkbox("join", "true", "Join wrapped lines in saved text"),
  checkbox("parity", "strip", "Strip the parity bit"),
  checkbox("newline", "crlf", "Read LF as CR LF"),
];
