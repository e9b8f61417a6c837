// Shows the view that the address names after its `#`.

import { mayRead, tokenView } from "./access.js";
import { captureView } from "./capture.js";
import { load } from "./dom.js";
import { searchView } from "./search.js";
import { sourcesView } from "./sources.js";
import { terminalView } from "./terminal.js";
import { warningsView } from "./warnings.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let isAdmitted = false;

/**
 * @param {string} section
 * @param {string | undefined} name
 * @param {Record<string, string>} query
 * @returns {Promise<View>}
 */
async function view(section, name, query) {
  isAdmitted ||= await mayRead();
  if (!isAdmitted) return tokenView(move);
  if (section === "terms") return name ? terminalView(decodeURIComponent(name), query) : searchView(query);
  if (section === "sources") return sourcesView();
  if (section === "warnings") return warningsView(query);
  if (section === "") return captureView(query);
  throw new Error("there is no such page");
}

async function show() {
  const [path = "", query] = location.hash.split("?");
  const [, section = "", name] = path.split("/");
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${section}` ? "page" : null;
  }
  let title = "Error";
  const content = view(section, name, Object.fromEntries(new URLSearchParams(query))).then((shown) => {
    title = shown.title;
    return shown.content;
  });
  if (await load(main, content)) document.title = `${title} · termcapd`;
}

async function move() {
  await show();
  scrollTo(0, 0);
  // The keyboard carries on from the new view, not from the link that has just gone.
  /** @type {HTMLElement} */ (main.querySelector("[autofocus]") ?? main).focus({ preventScroll: true });
}

addEventListener("hashchange", move);
await show();
