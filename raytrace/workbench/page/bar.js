// The bar along the top: files, undo, and the choices of what to see.

import { dialog, menu } from "./dialogs.js";
import { button, iconButton, make, typedInto } from "./dom.js";
import { HELP } from "./keys.js";

/** @import {Bench} from "./bench.js" */
/** @import {Files} from "./files.js" */

/** @param {Bench} bench */
function viewMenu(bench) {
  /** @param {Exclude<keyof Bench["choices"], "colouring" | "theme">} key @param {string} label */
  function flag(key, label) {
    const box = make("input", { type: "checkbox" });
    box.checked = bench.choices[key];
    box.addEventListener("change", () => bench.choose({ [key]: box.checked }));
    return make("label", {}, box, label);
  }

  /** @param {"colouring" | "theme"} key @param {string} label @param {string[]} options */
  function oneOf(key, label, options) {
    const select = make("select", { "aria-label": label }, ...options.map((option) => make("option", {}, option)));
    select.value = bench.choices[key];
    select.addEventListener("change", () => bench.choose({ [key]: select.value }));
    return make("label", { class: "spread" }, label, select);
  }

  const stretch = make("input", {
    placeholder: "auto",
    inputmode: "decimal",
    title: "Leave it empty to have it chosen",
  });
  const showStretch = typedInto(stretch, (text) => {
    const isSound = !text.trim() || (Number(text) >= 1e-6 && Number(text) <= 1e6);
    stretch.setCustomValidity(isSound ? "" : "Give a number from 0.000001 to 1000000, or nothing.");
    if (stretch.reportValidity()) bench.ask("fit", { stretch: Number(text) });
  });
  bench.painters.push((frame) => stretch.validity.valid && showStretch(String(Number(frame.stretch.toPrecision(5)))));
  return menu(
    "View",
    flag("angles", "Angles"),
    flag("wavefronts", "Wavefronts"),
    flag("ghosts", "Faint reflections"),
    oneOf("colouring", "Colour by", ["auto", "wavelength", "polarization", "source", "power"]),
    make("hr"),
    flag("grid", "Grid"),
    flag("snap", "Snap to objects"),
    flag("snapToGrid", "Snap to the grid"),
    make("hr"),
    make("label", { class: "spread" }, "Stretch heights", stretch),
    oneOf("theme", "Theme", ["auto", "light", "dark"]),
  );
}

/** @param {Bench} bench @param {Files} files */
export function bar(bench, files) {
  const plain = (/** @type {string} */ label, /** @type {() => void} */ action) =>
    button(label, action, { class: "plain" });
  const [name, unsaved] = [make("h1"), make("span", { class: "quiet unsaved" })];
  const [save, saveAs] = [plain("Save", () => files.save()), plain("Save as", () => files.save(true))];
  const undo = iconButton("Undo", "M9 5L4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3", () => bench.ask("undo"), "Ctrl+Z");
  const redo = iconButton("Redo", "M15 5l5 5l-5 5M20 10H10a5 5 0 0 0 0 10h3", () => bench.ask("redo"), "Ctrl+Shift+Z");
  const kinds = Object.entries({ png: "Picture (PNG)", svg: "Drawing (SVG)", csv: "Table of rays (CSV)" });
  const zoom = (/** @type {number} */ factor) => () => bench.look(bench.middle, bench.middle, factor);
  const help = () => make("dl", {}, ...HELP.flatMap(([what, how]) => [make("dt", {}, what), make("dd", {}, how)]));

  bench.painters.push((frame) => {
    name.textContent = frame.name;
    unsaved.textContent = frame.dirty ? "not saved" : "";
    document.title = `${frame.dirty ? "• " : ""}${frame.name} – raytrace`;
    save.disabled = saveAs.disabled = !bench.canEdit;
    [undo.disabled, redo.disabled] = [!frame.undo, !frame.redo];
    document.documentElement.dataset.theme = bench.choices.theme;
  });
  return make(
    "header",
    {},
    make("img", { src: "icon.svg", alt: "raytrace" }),
    plain("Open", () => files.choose()),
    save,
    saveAs,
    ...menu("Export", ...kinds.map(([kind, label]) => plain(label, () => files.export(kind)))),
    undo,
    redo,
    make("div", { class: "title" }, name, unsaved),
    iconButton("Zoom out", "M6 12h12", zoom(0.8), "−"),
    iconButton("Zoom in", "M6 12h12M12 6v12", zoom(1.25), "+"),
    plain("Fit", () => bench.ask("fit")),
    ...viewMenu(bench),
    plain("Help", () => dialog(bench.root, "How to", [help()], "help")),
  );
}
