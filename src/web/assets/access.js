// Getting into a private service.

import { call, json, token } from "./api.js";
import { h, load } from "./dom.js";
import { field, heading } from "./widgets.js";

/** Fails unless the service takes the token. Any small read will do. */
const tryToken = () => call("families");

/** Whether the page may read from the service. */
export async function mayRead() {
  // The view itself will say so if the service does not answer.
  const health = /** @type {Health | null} */ (await json("healthz").catch(() => null));
  token.isForReads = Boolean(health?.private);
  return !token.isForReads || (token.get() !== "" && tryToken().then(() => true, () => false));
}

/**
 * Asks for the token.
 * @param {() => unknown} enter Called once the service has taken one.
 * @returns {View}
 */
export function tokenView(enter) {
  const [secret, trouble] = [h("input", { type: "password", autocomplete: "off", autofocus: true, required: true }), h("div")];

  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    token.set(secret.value);
    load(trouble, tryToken().then(enter).then(() => null));
  }

  const form = h("form", { class: "filters narrow", submit }, field("Token", secret), h("button", { class: "primary" }, "Enter"));
  const lead = "This service is private. Its token is kept until you close the tab.";
  return { title: "Token", content: [heading("Token needed", lead), form, trouble] };
}
