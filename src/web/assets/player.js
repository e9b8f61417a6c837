// A capture's screen, with a slider through the capture.

import { runCapture, runReport } from "./api.js";
import { failure, fill, h, load } from "./dom.js";
import { saveAs } from "./widgets.js";

/** Playing takes as long as a 9600-baud line would, but no longer than this. */
const LONGEST_PLAY_MS = 12_000;
const BYTES_PER_MS = 0.96;

/** @type {[format: string, label: string, extension: string][]} */
const EXPORTS = [
  ["text", "Text", "txt"],
  ["html", "HTML", "html"],
  ["svg", "SVG", "svg"],
  ["ansi", "ANSI", "ans"],
  ["transcript", "Transcript", "transcript.txt"],
  ["asciicast", "asciicast", "cast"],
];

/**
 * @param {Run} run
 * @param {number | undefined} until
 */
async function picture(run, until) {
  const svg = await (await runCapture(run, { format: "svg", until })).text();
  return new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
}

/**
 * @param {Run} run
 * @param {RunReport} report
 */
export async function player(run, { rows, cols, bytes }) {
  const screen = h("div", { class: "screen" }, await picture(run, undefined));
  const size = h("span", {}, `${run.term} · ${cols}×${rows}`);
  const slider = h("input", { type: "range", min: 0, max: bytes, value: bytes, "aria-label": "Bytes received" });
  const [position, trouble] = [h("span", { class: "position" }), h("div")];
  const toggle = h("button", { click: () => (playback ? stop() : play()) }, "Play");
  let [shown, drawing, playback] = [bytes, false, 0];

  /** At the end there is no stop, so that a resize after the last byte is played too. */
  const until = () => (slider.valueAsNumber < bytes ? slider.valueAsNumber : undefined);

  /** @param {number | undefined} until */
  async function showScreen(until) {
    const next = await picture(run, until);
    if (next.getAttribute("viewBox") !== screen.firstElementChild?.getAttribute("viewBox")) {
      const { rows, cols } = await runReport(run, { until });
      size.textContent = `${run.term} · ${cols}×${rows}`;
      // The slider would otherwise jump from under the pointer as the screen shrinks.
      screen.style.minHeight = `${screen.offsetHeight}px`;
    }
    fill(screen, next);
  }

  /** One request is under way at a time, and the next asks for wherever the slider is by then. */
  async function draw() {
    fill(position, slider.valueAsNumber, " of ", bytes, " bytes");
    if (drawing) return;
    drawing = true;
    try {
      while (shown !== slider.valueAsNumber) {
        const place = slider.valueAsNumber;
        await showScreen(until());
        shown = place;
      }
      fill(trouble);
    } catch (error) {
      stop();
      fill(trouble, failure(error));
    }
    drawing = false;
  }

  function play() {
    const [from, began] = [slider.valueAsNumber < bytes ? slider.valueAsNumber : 0, performance.now()];
    const speed = Math.max(BYTES_PER_MS, bytes / LONGEST_PLAY_MS);
    toggle.textContent = "Pause";
    playback = setInterval(() => {
      slider.valueAsNumber = from + Math.round((performance.now() - began) * speed);
      if (slider.valueAsNumber === bytes || !screen.isConnected) stop();
      draw();
    }, 40);
  }

  function stop() {
    clearInterval(playback);
    playback = 0;
    toggle.textContent = "Play";
  }

  /** @param {number} offset */
  function seek(offset) {
    stop();
    slider.valueAsNumber = offset;
    draw();
  }

  /**
   * @param {string} format
   * @param {string} extension
   */
  async function save(format, extension) {
    await saveAs(await runCapture(run, { format, until: until() }), `${run.capture.name}.${extension}`);
    return null;
  }

  slider.addEventListener("input", () => seek(slider.valueAsNumber));
  draw();
  const exports = EXPORTS.map(([format, label, extension]) =>
    h("button", { class: "chip", click: () => load(trouble, save(format, extension)) }, label),
  );
  const caption = [h("b", {}, run.capture.name), size];
  const content = [
    h(
      "figure",
      { class: "monitor" },
      h("figcaption", { class: "spread" }, caption),
      screen,
      h("div", { class: "transport" }, toggle, slider, position),
    ),
    trouble,
    h("p", { class: "chips" }, h("span", {}, "Save as"), exports),
  ];
  return { content, seek };
}
