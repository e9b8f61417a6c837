// What was found out about a capture: the terminals that fit it, the text beside the screen, and the sequences that went unheeded.

import { h } from "./dom.js";
import { bar, count, note, table, termLink } from "./widgets.js";

const NAMED_EQUIVALENTS = 6;
const NAMED_CAPABILITIES = 8;
const SHOWN_CHARACTERS = 100_000;

/**
 * @param {Identification} identification
 * @param {string} current
 * @param {(term: string) => void} choose
 */
export function candidateList({ candidates, stated_term }, current, choose) {
  const items = candidates.map((candidate) => {
    const { name, description, score } = candidate;
    const button = h(
      "button",
      { class: "choice", "aria-pressed": String(name === current), click: () => choose(name) },
      h("b", { class: "name" }, name),
      h("span", {}, `${Math.round(score * 100)}%`),
      h("small", {}, description),
      bar(score),
    );
    return h("li", {}, button, name === current && evidence(candidate));
  });
  return [h("h2", {}, "Likely terminals"), stated_term && note(`The recording says ${stated_term}.`), h("ol", {}, items)];
}

/** @param {Candidate} candidate */
function evidence({ name, equivalents, evidence: { explained, standard, unexplained, capabilities } }) {
  const understood = explained + standard;
  const seen = capabilities.slice(0, NAMED_CAPABILITIES).map((sighting) => sighting.name);
  const unnamed = equivalents.length - NAMED_EQUIVALENTS;
  const alike = equivalents.slice(0, NAMED_EQUIVALENTS).map((other, at) => [at > 0 && ", ", termLink(other)]);
  return h(
    "div",
    { class: "evidence" },
    h(
      "p",
      {},
      [termLink(name), " explains ", understood, " of ", count(understood + unexplained, "sequence")],
      seen.length > 0 && [": ", h("code", {}, seen.join(" "))],
    ),
    alike.length > 0 && h("p", {}, "Fit as well: ", alike, unnamed > 0 && ` and ${unnamed} more`),
  );
}

/**
 * What the capture sent elsewhere than to the text area, by its end.
 * @param {RunReport} report
 */
export function offScreen({ title, status, printed }) {
  const texts = Object.entries({ Title: title, "Status rows": status.join("\n"), Printed: printed });
  return texts.map(([name, text]) => {
    const rest = text.length > SHOWN_CHARACTERS && note(`And ${count(text.length - SHOWN_CHARACTERS, "more character")}.`);
    const shown = h("pre", { class: "listing", tabindex: 0 }, text.slice(0, SHOWN_CHARACTERS));
    return text && h("section", { class: "off-screen" }, h("h2", {}, name), shown, rest);
  });
}

/**
 * @param {RunReport} report
 * @param {(offset: number) => void} seek
 */
export function unknownList({ unknown }, seek) {
  const rows = unknown.map(({ sequence, count, first_offset }) => [
    sequence,
    count,
    h("button", { class: "link", click: () => seek(first_offset) }, "byte ", first_offset),
  ]);
  const list = rows.length ? table(["Sequence", "Times", "First at"], rows) : note("None: the terminal knew them all.");
  return h("section", { class: "unknown" }, h("h2", {}, "Unknown sequences"), list);
}
