// The form of the selected object, or of the scene. Its rows are kept from frame to frame, so that typing goes on.

import { arrange, button, CROSS, iconButton, make, typedInto } from "./dom.js";

/** @import {Cell, Row} from "./protocol.js" */
/** @import {Bench} from "./bench.js" */
/** @typedef {(key: string, text: string) => void} Send */

let count = 0; // of the elements that need an id

/** @param {Cell} cell @param {string} label @param {Send} send @returns {{parts: HTMLElement[], show: (value: string) => void}} */
function control({ key, widget, hint, offers }, label, send) {
  if (widget === "add")
    return { parts: [button("Add", () => send(key, ""), { "aria-label": `Add ${label}` })], show() {} };
  if (widget === "remove") return { parts: [iconButton(`Remove ${label}`, CROSS, () => send(key, ""))], show() {} };
  if (widget === "note") {
    const note = make("span", { class: "quiet" });
    return { parts: [note], show: (value) => (note.textContent = value) };
  }
  if (widget === "flag") {
    const box = make("input", { type: "checkbox", "aria-label": label });
    box.addEventListener("change", () => send(key, String(box.checked)));
    return { parts: [box], show: (value) => (box.checked = value === "true") };
  }
  const options = (offers ?? []).map((offer) => make("option", { value: offer }, offer));
  if (widget === "choice" || widget === "type") {
    const menu = make("select", { "aria-label": widget === "type" ? `${label} type` : label }, ...options);
    menu.addEventListener("change", () => send(key, menu.value));
    return { parts: [menu], show: (value) => menu.value === value || (menu.value = value) };
  }
  const list = offers ? make("datalist", { id: `offers-${count++}` }, ...options) : undefined;
  const attributes = { "aria-label": label, placeholder: hint, autocomplete: "off", autocapitalize: "off" };
  const field =
    widget === "lines"
      ? make("textarea", { ...attributes, rows: "3" })
      : make("input", { ...attributes, list: list?.id });
  return { parts: list ? [field, list] : [field], show: typedInto(field, (text) => send(key, text)) };
}

/** @param {Row} first @param {Send} send */
function rowOf(first, send) {
  const named = (/** @type {Cell} */ { name }) =>
    [/^\d+$/.test(first.label) ? "point" : "", first.label, name].join(" ").trim();
  const controls = first.cells.map((cell) => control(cell, named(cell), send));
  const [unit, remark] = [make("span", { class: "unit" }), make("p", { id: `remark-${count++}` })];
  const cells = make("div", { class: "cells" }, ...controls.flatMap(({ parts }) => parts));
  cells.insertBefore(unit, cells.querySelector("button"));
  const element = make(
    "div",
    { class: "row", title: first.note },
    make("span", { class: "label" }, first.label),
    cells,
    remark,
  );
  element.style.setProperty("--depth", String(Math.min(first.depth, 3)));
  const fields = [...cells.querySelectorAll("input, textarea, select")];
  for (const field of fields) field.setAttribute("aria-describedby", remark.id);

  /** @param {Row} row @param {boolean} withValues */
  function show(row, withValues) {
    if (withValues) row.cells.forEach((cell, n) => controls[n].show(cell.value));
    for (const field of fields) field.setAttribute("aria-invalid", String(Boolean(row.fault)));
    unit.textContent = row.unit ?? "";
    const isNew = row.fault && row.fault !== remark.textContent;
    Object.assign(remark, { textContent: row.fault ?? row.remark ?? "", className: row.fault ? "fault" : "quiet" });
    if (isNew) requestAnimationFrame(() => remark.scrollIntoView({ block: "nearest" }));
  }
  return { element, show };
}

/** @param {Bench} bench */
export function form(bench) {
  const body = make("div", { class: "rows" });
  let showsAll = false;
  const toggle = () => {
    showsAll = !showsAll;
    bench.repaint();
  };
  const more = button("", toggle, { class: "link" });
  /** @type {Map<string, ReturnType<typeof rowOf>>} */
  let kept = new Map();

  bench.painters.push(({ form: given }) => {
    const { id, rows } = given ?? { id: 0, rows: [] };
    /** @type {Send} */
    const send = (key, text) => bench.ask("set", { key, text, ids: id ? [id] : [] });
    const before = kept;
    kept = new Map();
    for (const row of rows) {
      const layout = JSON.stringify([id, row.label, row.cells.map(({ key, widget, offers }) => [key, widget, offers])]);
      const made = before.get(layout) ?? rowOf(row, send);
      if (row.rare && !showsAll && !made.element.contains(document.activeElement)) continue;
      // A frame that is older than an edit would put the old text back for a moment.
      made.show(row, !before.has(layout) || !bench.link.waitsFor("set"));
      kept.set(layout, made);
    }
    arrange(
      body,
      [...kept.values()].map(({ element }) => element),
    );
    more.hidden = !rows.some(({ rare }) => rare);
    more.textContent = showsAll ? "Fewer fields" : "More fields";
  });
  return make("div", {}, body, more);
}
