// What several views are made of.

import { call, termPath, token, url } from "./api.js";
import { failure, fill, h } from "./dom.js";

/**
 * @param {number} amount
 * @param {string} noun
 */
export const count = (amount, noun) => `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;

/**
 * @param {string} name
 * @param {string} [source]
 */
export const termLink = (name, source) => h("a", { class: "name", href: url(`#/${termPath(name)}`, { source }) }, name);

/**
 * @param {string} title
 * @param {Child[]} lead
 */
export const heading = (title, ...lead) => h("hgroup", {}, h("h1", {}, title), h("p", {}, lead));

/**
 * @param {string} label
 * @param {Element} control
 */
export const field = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

/**
 * A box for a name, which the browser must not try to correct.
 * @param {Parameters<typeof h>[1]} attributes
 */
export const nameInput = (attributes) =>
  h("input", { type: "search", autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });

/**
 * A menu whose first choice has no value.
 * @param {string} name
 * @param {string} usual
 * @param {Iterable<[value: string, label: string]>} choices
 * @param {string} [chosen]
 */
export const menu = (name, usual, choices, chosen) =>
  h("select", { name }, [["", usual], ...choices].map(([value, label]) => h("option", { value, selected: value === chosen }, label)));

/**
 * Has the browser save an answer.
 * @param {Response} answer
 * @param {string} name
 */
export async function saveAs(answer, name) {
  const href = URL.createObjectURL(await answer.blob());
  h("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/**
 * A link to something of the API's. A link cannot carry the token, so from a private service the page fetches it.
 * @param {string} href
 * @param {string} name What to save it as.
 * @param {string} label
 * @param {Parameters<typeof h>[1]} [attributes]
 */
export function downloadLink(href, name, label, attributes) {
  const link = h("a", { href, download: name, ...attributes }, label);
  link.addEventListener("click", (event) => {
    if (!token.isForReads) return;
    event.preventDefault();
    call(href).then((answer) => saveAs(answer, name), (error) => link.after(failure(error)));
  });
  return link;
}

/** @param {string} text */
export const note = (text) => h("p", { class: "note" }, text);

/** @param {number} share From 0 to 1. */
export function bar(share) {
  const filled = h("span");
  filled.style.width = `${share * 100}%`;
  return h("span", { class: "bar" }, filled);
}

/**
 * Each column's heading also names its cells, for the style sheet.
 * @param {string[]} columns
 * @param {Child[]} cells
 */
export const row = (columns, cells) => h("tr", {}, cells.map((cell, at) => h("td", { "data-column": columns[at] }, cell)));

/**
 * @param {string[]} columns
 * @param {Child[][]} rows
 */
export function table(columns, rows) {
  const head = h("tr", {}, columns.map((column) => h("th", { scope: "col", "data-column": column }, column)));
  return h("table", {}, h("thead", {}, head), h("tbody", {}, rows.map((cells) => row(columns, cells))));
}

/**
 * A table that grows by a page at a time.
 * @typedef {{ rows: Child[][], next: string | number | null }} Page
 * @param {string[]} columns
 * @param {(after?: string | number | null) => Promise<Page>} fetchPage
 * @param {string} ifEmpty
 */
export async function pagedTable(columns, fetchPage, ifEmpty) {
  let page = await fetchPage();
  if (!page.rows.length) return note(ifEmpty);
  const [listing, trouble] = [table(columns, page.rows), h("div")];
  const more = h("button", { class: "more", hidden: page.next === null, click: grow }, "Show more");

  async function grow() {
    more.disabled = true;
    try {
      page = await fetchPage(page.next);
      const added = page.rows.map((cells) => row(columns, cells));
      listing.tBodies[0]?.append(...added);
      added[0]?.querySelector("a")?.focus();
      fill(trouble);
    } catch (error) {
      fill(trouble, failure(error));
    }
    more.disabled = false;
    more.hidden = page.next === null;
  }

  return [listing, trouble, more];
}

/**
 * A form whose values are kept in the address, and handed to `apply` at the start and at each change.
 * @param {(values: Record<string, string>) => unknown} apply
 * @param {Child[]} fields
 */
export function filters(apply, ...fields) {
  const form = h("form", { class: "filters", role: "search", submit: (event) => event.preventDefault() }, fields);
  const values = () => Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()]));
  form.addEventListener("input", () => {
    history.replaceState(null, "", url(location.hash.split("?")[0] ?? "", values()));
    apply(values());
  });
  apply(values());
  return form;
}

/**
 * A button that asks for a file.
 * @param {string} label
 * @param {(file: File) => unknown} take
 * @param {string} [style]
 */
export function fileButton(label, take, style) {
  const input = h("input", { type: "file", hidden: true });
  input.addEventListener("change", () => {
    if (input.files?.[0]) take(input.files[0]);
    // So that choosing the same file again is a change too.
    input.value = "";
  });
  return [h("button", { type: "button", class: style, click: () => input.click() }, label), input];
}

/**
 * A part of the page that takes dropped files.
 * @param {(file: File) => unknown} take
 * @param {Child[]} children
 */
export function dropArea(take, ...children) {
  const area = h("div", { class: "drop-area" }, children);
  area.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    area.classList.add("dragging");
  });
  area.addEventListener("dragleave", () => area.classList.remove("dragging"));
  area.addEventListener("drop", (event) => {
    area.classList.remove("dragging");
    if (!event.dataTransfer?.files[0]) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  });
  return area;
}

/**
 * Panels that are shown one at a time. The arrow keys move between their tabs.
 * @param {[label: Child, content: Child][]} panels
 */
export function tabs(panels) {
  const panel = h("div", { role: "tabpanel" });
  const buttons = panels.map(([label], at) => h("button", { role: "tab", click: () => select(at) }, label));
  const list = h("div", { role: "tablist" }, buttons);
  let selected = 0;

  /** @param {number} wanted */
  function select(wanted) {
    selected = (wanted + panels.length) % panels.length;
    buttons.forEach((button, at) => {
      button.ariaSelected = String(at === selected);
      button.tabIndex = at === selected ? 0 : -1;
    });
    panel.ariaLabel = buttons[selected]?.textContent ?? null;
    fill(panel, panels[selected]?.[1]);
  }

  list.addEventListener("keydown", ({ key }) => {
    if (key !== "ArrowLeft" && key !== "ArrowRight") return;
    select(selected + (key === "ArrowLeft" ? -1 : 1));
    buttons[selected]?.focus();
  });
  select(0);
  return [list, panel];
}
