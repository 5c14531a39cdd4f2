// The side panel of a Python scene: its parameters, its checks and its own picture.

import { arrange, button, filler, make, typedInto } from "./dom.js";
import { dialog } from "./dialogs.js";

/** @import {Check, Slider} from "./protocol.js" */
/** @import {Bench} from "./bench.js" */

/** @param {Bench} bench @param {Slider} first */
function control(bench, { name, label, widget, unit }) {
  const send = (/** @type {string} */ text, type = "parameter") => bench.ask(type, { name, text });
  const field = make("input", { "aria-label": label, type: widget === "flag" ? "checkbox" : "text" });
  const range = widget === "slider" ? make("input", { type: "range", "aria-label": `${label} slider` }) : undefined;
  const cells = make("div", { class: "cells" }, field, make("span", { class: "unit" }, unit));
  const element = make("div", { class: "row parameter" }, make("span", { class: "label" }, label), cells, range);
  const write =
    widget === "flag" ? (/** @type {string} */ text) => (field.checked = text === "true") : typedInto(field, send);
  if (widget === "flag") field.addEventListener("change", () => send(String(field.checked)));
  let isHeld = false;
  range?.addEventListener("input", () => {
    isHeld = true;
    send(range.value, "slide");
  });
  // A slider that is let go where it began sends no change, and must still end its draft.
  for (const ending of ["change", "pointerup", "blur"]) {
    range?.addEventListener(ending, () => {
      if (isHeld) send(range.value);
      isHeld = false;
    });
  }

  /** @param {Slider} slider */
  function show({ value, low, high, step }) {
    if (bench.link.waitsFor("parameter") && field.value) return;
    write(value);
    if (range && !isHeld) Object.assign(range, { min: low, max: high, step, value });
  }
  return { element, show };
}

/** @param {Check[] | null | undefined} checks */
function checkList(checks) {
  const line = (/** @type {Check} */ { name, traced, expected, ok }) =>
    make(
      "li",
      { class: ok ? "passed" : "fault" },
      make("b", {}, ok ? "✓ " : "✗ "),
      name,
      make("small", {}, `traced ${traced}, expected ${expected}`),
    );
  return checks?.length ? [make("h2", {}, "Checks"), make("ul", { class: "checks" }, ...checks.map(line))] : [];
}

/** @param {Bench} bench */
export function sliders(bench) {
  const [summary, controls, checks] = [make("p", { class: "quiet" }), make("div", { class: "rows" }), make("div")];
  const [small, large] = [make("canvas"), make("canvas", { role: "img", "aria-label": "The scene's own picture" })];
  const picture = button(small, () => dialog(bench.root, "The scene's own picture", [large], "wide"), {
    class: "picture",
    "aria-label": "Enlarge the scene's own picture",
  });
  const copy = button("Edit a copy", () => bench.ask("open", { from: "copy" }), {
    title: "Turn it into a scene that can be drawn on",
  });
  const heading = make("div", { class: "heading" }, make("h2", {}, "Parameters"), copy);
  const element = make(
    "aside",
    { "aria-label": "Parameters", hidden: "" },
    heading,
    make("div", { class: "scrolls" }, summary, controls, checks, picture),
  );
  const showChecks = filler(checks, checkList);
  /** @type {Map<string, ReturnType<typeof control>>} */
  let kept = new Map();

  bench.listeners.push(async ({ type, body }) => {
    if (type !== "picture") return;
    const image = await createImageBitmap(new Blob([body], { type: "image/png" }));
    for (const canvas of [small, large]) {
      const width = canvas === small ? Math.round(290 * devicePixelRatio) : image.width;
      const height = Math.round((width * image.height) / image.width);
      const context = Object.assign(canvas, { width, height }).getContext("2d");
      if (context) Object.assign(context, { imageSmoothingQuality: "high" }).drawImage(image, 0, 0, width, height);
    }
  });
  bench.painters.push(({ script, name }) => {
    element.hidden = !script;
    summary.textContent = script?.summary ?? "";
    picture.hidden = !script?.pictured;
    showChecks(script?.checks);
    const before = kept;
    kept = new Map();
    for (const slider of script?.sliders ?? []) {
      const made = before.get(`${name} ${slider.name}`) ?? control(bench, slider);
      made.show(slider);
      kept.set(`${name} ${slider.name}`, made);
    }
    arrange(
      controls,
      [...kept.values()].map((made) => made.element),
    );
  });
  return element;
}
