// Builds elements. Strings only ever become text nodes and attribute values, never markup.

/**
 * @param {Child} child
 * @returns {(Node | string)[]}
 */
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (typeof child === "number") return [child.toLocaleString("en")];
  return child ? [child] : [];
}

/**
 * An element. A function among the attributes listens for the event of that name.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} [attributes]
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, children);
  return element;
}

/**
 * Replaces what an element holds.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren();
  for (const node of nodes(children)) element.append(node);
}

/** @param {unknown} error */
export function failure(error) {
  return h("p", { class: "failure", role: "alert" }, error instanceof Error ? error.message : String(error));
}

/** @type {WeakMap<Element, Promise<Child>>} */
const awaited = new WeakMap();

/**
 * Fills an element with content that is on its way, or with why it failed, unless it is given newer content first.
 * @param {Element} element
 * @param {Promise<Child>} content
 * @returns {Promise<boolean>} Whether it was still wanted.
 */
export async function load(element, content) {
  awaited.set(element, content);
  element.ariaBusy = "true";
  const arrived = await content.catch(failure);
  if (awaited.get(element) !== content) return false;
  fill(element, arrived);
  element.ariaBusy = null;
  return true;
}
