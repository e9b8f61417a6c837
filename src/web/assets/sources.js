// The stored files, and uploading one.

import { json, sourcePath, token, url, write } from "./api.js";
import { h, load } from "./dom.js";
import { WARNING_COLUMNS, warningCells } from "./warnings.js";
import { count, downloadLink, dropArea, field, fileButton, heading, nameInput, note, table } from "./widgets.js";

const LISTED_WARNINGS = 20;

/** @returns {Promise<View>} */
export async function sourcesView() {
  const { writes } = /** @type {Health} */ (await json("healthz"));
  const [outcome, listing] = [h("div", { role: "status" }), h("div")];
  const name = nameInput({ type: "text", placeholder: "the file's name" });
  const secret = h("input", { type: "password", autocomplete: "off" });
  secret.value = token.get();
  secret.addEventListener("input", () => token.set(secret.value));

  /** @param {Promise<Child>} change */
  async function report(change) {
    await load(outcome, change);
    await refresh();
  }

  /** @param {string} source */
  function askToDelete(source) {
    if (!confirm(`Delete the source ${source} and its terminals?`)) return;
    report(write("DELETE", sourcePath(source)).then(() => h("p", { class: "success" }, `Deleted ${source}.`)));
  }

  /** @param {File} file */
  const take = (file) => report(upload(name.value.trim() || file.name, file));
  const refresh = () => load(listing, sourceList(writes === "refused" ? null : askToDelete));
  const uploader = () =>
    dropArea(
      take,
      h(
        "div",
        { class: "drop-zone" },
        h("h2", {}, "Drop a terminal description here"),
        h("p", {}, "Termcap, terminfo (source or compiled), .CAP, .TRM, GEOS or TERMCHS. A source of the same name is replaced."),
        h(
          "div",
          { class: "filters" },
          field("Store as", name),
          writes === "token" && !token.isForReads && field("Token", secret),
          fileButton("Choose a file", take, "primary"),
        ),
      ),
    );

  await refresh();
  return {
    title: "Sources",
    content: [
      heading("Sources", "A name is looked up in your edits, then in uploads from the newest, then in the built-in database."),
      writes === "refused" ? note("This service is read-only, so nothing can be uploaded.") : uploader(),
      outcome,
      listing,
    ],
  };
}

/**
 * @param {string} source
 * @param {File} file
 */
async function upload(source, file) {
  /** @type {Stored} */
  const { format, entries, warnings } = await (await write("PUT", sourcePath(source), file)).json();
  const terminals = h("a", { href: url("#/terms", { source }) }, count(entries, "terminal"));
  const kind = warnings.every((warning) => warning.kind === "syntax") ? "syntax" : null;
  const slips = h("a", { href: url("#/warnings", { source, kind }) }, count(warnings.length, "warning"));
  return [
    h("p", { class: "success" }, `Stored ${source} as ${format}: `, terminals, warnings.length > 0 && [", read with ", slips], "."),
    warnings.length > 0 && table(WARNING_COLUMNS, warnings.slice(0, LISTED_WARNINGS).map(warningCells)),
  ];
}

/** @param {((source: string) => void) | null} remove */
async function sourceList(remove) {
  const { sources } = /** @type {{ sources: Source[] }} */ (await json("sources"));
  const rows = sources.map(({ name, format, entries }) => {
    const isUpload = name !== "builtin" && name !== "local";
    const actions = [
      h("a", { href: url("#/warnings", { source: name }) }, "Warnings"),
      downloadLink(url(`${sourcePath(name)}/archive`, { format: "trm" }), `${name}-trm.tar.gz`, "All .TRM files"),
      isUpload && downloadLink(sourcePath(name), name, "Original"),
      isUpload && remove && h("button", { class: "link", "aria-label": `Delete ${name}`, click: () => remove(name) }, "Delete"),
    ];
    const link = h("a", { class: "name", href: url("#/terms", { source: name }) }, name);
    return [link, format, count(entries, "terminal"), actions];
  });
  return table(["Name", "Format", "Holds", "Actions"], rows);
}
