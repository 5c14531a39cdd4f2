// What is said over the canvas: a hint, faults, warnings, a refusal, and trouble with the link.

import { button, CROSS, filler, iconButton, make } from "./dom.js";

/** @import {Frame} from "./protocol.js" */
/** @import {Bench} from "./bench.js" */

/** @param {Bench} bench @param {Frame} frame */
function hint({ tool, canEdit }, { sourceless, objects }) {
  if (tool) return `${tool.label}: ${tool.hint}`;
  if (!canEdit || !sourceless) return "";
  return objects.length > 1
    ? "Add a Beam, a Ray or a Fan to light the scene."
    : "Choose Beam on the left and click here. Then put a Prism in its way.";
}

/** @param {Bench} bench */
export function notices(bench) {
  const [trouble, passing, faults] = [0, 1, 2].map(() => make("div", { role: "alert" }));
  const [advice, warnings] = [make("div", { role: "status" }), make("div")];
  let timer = 0;

  /** A refusal stays until the next edit, and good news goes by itself. @param {string} text */
  function say(text, isRefusal = false) {
    const close = isRefusal && iconButton("Dismiss", CROSS, () => say(""));
    passing.replaceChildren(
      text && make("p", { class: isRefusal ? "notice fault" : "notice" }, make("span", {}, text), close),
    );
    clearTimeout(timer);
    if (!isRefusal) timer = setTimeout(() => passing.replaceChildren(), 4000);
  }

  const showHint = filler(advice, (/** @type {string} */ text) => [text && make("p", { class: "notice" }, text)]);
  const showFaults = filler(faults, (/** @type {Frame["faults"]} */ [first, ...rest]) => {
    if (!first) return [];
    const show = first.id !== null && button("Show", () => bench.select(first.id ? [first.id] : []));
    return [
      make(
        "p",
        { class: "notice fault" },
        make("span", {}, first.text + (rest.length ? ` (and ${rest.length} more)` : "")),
        show,
      ),
    ];
  });
  const showWarnings = filler(warnings, (/** @type {string[]} */ all) => {
    const summary = make("summary", {}, all.length > 1 ? `${all.length} warnings. ${all[0]}` : all[0]);
    return all.length
      ? [make("details", { class: "notice warning" }, summary, ...all.slice(1).map((text) => make("p", {}, text)))]
      : [];
  });

  bench.link.report = (text) => {
    trouble.replaceChildren(text && make("p", { class: "notice fault" }, text));
    bench.root.classList.toggle("offline", Boolean(text));
  };
  bench.listeners.push(({ refusal, said }, request) => {
    if (refusal || said) say(refusal ?? said ?? "", Boolean(refusal));
    else if (request && !["view", "pick", "export"].includes(request.type)) say("");
  });
  bench.painters.push((frame) => {
    showHint(hint(bench, frame));
    showFaults(frame.faults.filter(({ text }) => !frame.form?.rows.some(({ fault }) => fault === text)));
    showWarnings(frame.warnings);
  });
  return { element: make("div", { class: "notices" }, trouble, passing, faults, warnings, advice), say };
}
