// The side panel of a drawn scene: the selection, with what can be done to it, and the list of all objects.

import { arrange, button, iconButton, make } from "./dom.js";
import { form } from "./form.js";

/** @import {Thing} from "./protocol.js" */
/** @import {Bench} from "./bench.js" */

const MOST_LISTED = 400;

/** @param {Bench} bench */
function list(bench) {
  const [items, summary] = [make("div", { class: "list" }), make("summary")];
  /** @type {Map<number, HTMLButtonElement>} */
  let kept = new Map();

  let regions = 0; // which warnings name by their number

  /** @param {Thing} thing */
  function item({ id, kind, name, text, about, fault }) {
    const choose = (/** @type {MouseEvent} */ event) =>
      event.shiftKey || event.ctrlKey || event.metaKey ? bench.toggle(id) : bench.select([id]);
    const made = kept.get(id) ?? button("", choose, { class: "plain" });
    const what = kind === "region" ? `region ${++regions}` : (kind ?? "object").replace("_", " ");
    const words = [what, [name || text, about].filter(Boolean).join(", ")].filter(Boolean).join(": ");
    if (made.textContent !== words) made.textContent = words;
    made.classList.toggle("fault", fault);
    made.setAttribute("aria-pressed", String(bench.ids.includes(id)));
    return /** @type {const} */ ([id, made]);
  }

  bench.painters.push(({ objects }) => {
    const all = objects.filter(({ id }) => id > 0);
    regions = 0;
    kept = new Map(all.slice(0, MOST_LISTED).map(item));
    summary.textContent = `Objects (${all.length > MOST_LISTED ? `the first ${MOST_LISTED} of ` : ""}${all.length})`;
    arrange(items, [...kept.values()]);
  });
  return make("details", { class: "objects", open: "" }, summary, items);
}

/** @param {Bench} bench @param {HTMLElement} profile A selected detector's irradiance. */
export function inspector(bench, profile) {
  const title = make("h2");
  const actions = make(
    "div",
    { class: "actions" },
    iconButton("Copy", "M9 9h11v11H9zM5 15H4V4h11v1", () => bench.ask("copy"), "Ctrl+D"),
    iconButton("Bring forward", "M12 19V6M6 11l6-6l6 6", () => bench.ask("order", { later: true }), "Page Up"),
    iconButton("Send back", "M12 5v13M6 13l6 6l6-6", () => bench.ask("order", { later: false }), "Page Down"),
    iconButton("Delete", "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13", () => bench.ask("delete"), "Delete"),
  );
  const fields = make("div", { class: "scrolls" }, form(bench), profile);
  const element = make(
    "aside",
    { "aria-label": "Properties" },
    make("div", { class: "heading" }, title, actions),
    fields,
    list(bench),
  );
  let wantsText = false; // a new label is waiting for its words
  bench.listeners.push((_, request) => (wantsText ||= request?.type === "release" && request.tool === "Label"));
  bench.painters.push((frame) => {
    const words = fields.querySelector("input[aria-label=text]");
    if (wantsText && words instanceof HTMLInputElement) (words.focus(), words.select());
    wantsText = false;
    element.hidden = !bench.canEdit;
    actions.hidden = !bench.ids.length;
    title.textContent = frame.form ? frame.form.title : `${frame.ids.length} objects`;
  });
  return element;
}
