// Calls to the service. Every path is relative, so the page also works under a proxy's prefix.

const TOKEN_KEY = "termcapd-token";

/** The bearer token, kept until the tab closes. */
export const token = {
  /** Whether the service is private, so that reads carry it as writes do. */
  isForReads: false,
  get: () => sessionStorage.getItem(TOKEN_KEY) ?? "",
  /** @param {string} value */
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value.trim()),
};

/** @returns {HeadersInit} */
function credentials() {
  // A header holds bytes, which fetch wants as one character each.
  const bytes = String.fromCharCode(...new TextEncoder().encode(token.get()));
  return bytes ? { Authorization: `Bearer ${bytes}` } : {};
}

/**
 * A path with the parameters that have a value.
 * @param {string} path
 * @param {Params} [params]
 */
export function url(path, params = {}) {
  const given = Object.entries(params).map(([name, value]) => [name, String(value ?? "")]);
  const query = String(new URLSearchParams(given.filter(([, value]) => value)));
  return query ? `${path}?${query}` : path;
}

/** @param {string} name */
export const termPath = (name) => `terms/${encodeURIComponent(name)}`;

/** @param {string} name */
export const sourcePath = (name) => `sources/${encodeURIComponent(name)}`;

/**
 * Fails with the service's own explanation unless it answers with success.
 * @param {string} path
 * @param {Params} [params]
 * @param {RequestInit} [request]
 */
export async function call(path, params, request) {
  const headers = token.isForReads ? credentials() : {};
  const response = await fetch(url(path, params), { headers, ...request }).catch((/** @type {unknown} */ cause) => {
    throw new Error("the service did not answer, or the file can no longer be read", { cause });
  });
  if (response.ok) return response;
  /** @type {Problem} */
  const { detail, errors = [] } = await response.json().catch(() => ({}));
  const faults = errors.map(({ line, message }) => (line ? `line ${line}: ${message}` : message));
  throw new Error(faults.length > 1 ? faults.join("\n") : (detail ?? `the service answered ${response.status}`));
}

/**
 * @template T
 * @param {Parameters<typeof call>} request
 * @returns {Promise<T>}
 */
export const json = async (...request) => (await call(...request)).json();

/**
 * @param {Run} run
 * @param {Params} params
 */
export function runCapture({ capture, timing, term, params: usual }, params) {
  const form = new FormData();
  form.set("capture", capture);
  if (timing) form.set("timing", timing);
  return call(`${termPath(term)}/run`, { ...usual, ...params }, { method: "POST", body: timing ? form : capture });
}

/**
 * @param {Run} run
 * @param {Params} params
 * @returns {Promise<RunReport>}
 */
export const runReport = async (run, params) => (await runCapture(run, { ...params, format: "json" })).json();

/**
 * @param {"PUT" | "DELETE"} method
 * @param {string} path
 * @param {Blob} [body]
 */
export const write = (method, path, body) => call(path, {}, { method, body, headers: credentials() });
