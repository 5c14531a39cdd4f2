// The keyboard. While a field has the focus, only saving and opening are taken from it.

/** @import {Bench} from "./bench.js" */
/** @import {Files} from "./files.js" */
/** @import {Pointers} from "./pointers.js" */

export const HELP = [
  ["Add", "Choose a tool, then click or drag. Enter on a tool puts it in the middle."],
  ["Select", "Click. Shift-click adds, and Shift-drag draws a box. Ctrl+A takes all."],
  ["Move", "Drag, or the arrow keys. Shift keeps a drag to an axis, and makes the keys' steps ten times as long."],
  ["Turn", "Drag the round handle, or Q and E. With Shift, the handle goes by 45° and the keys by 15°."],
  ["Reshape", "Drag a square, or type in the form. The small ring on an edge bends it."],
  ["Snap", "Corners and edges draw each other, so that faces touch exactly. Alt lets go."],
  ["Copy, delete", "Ctrl+D, Delete"],
  ["Cover, uncover", "Page Up, Page Down. Where regions overlap, the later one counts."],
  ["Read a ray", "Click it."],
  ["Pan, zoom", "Drag the background, and use the wheel, a pinch, or + and −. F fits the scene."],
  ["Undo, redo", "Ctrl+Z, Ctrl+Shift+Z"],
  ["Open, save", "Ctrl+O, Ctrl+S"],
];

/** @type {Record<string, number[]>} */
const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };

/** @param {Bench} bench @param {Pointers} pointers @param {Files} files */
export function listenToKeys(bench, pointers, files) {
  /** @param {string} key @param {boolean} shift @returns {(() => void) | undefined} */
  function plain(key, shift) {
    const [{ middle, hasSelection }, arrow] = [bench, ARROWS[key]];
    if (arrow && hasSelection)
      return () => bench.ask("nudge", { by: [...arrow.map((way) => way * (shift ? 10 : 1)), 0] });
    if (arrow) return () => bench.look(middle, [middle[0] - 40 * arrow[0], middle[1] - 40 * arrow[1]]);
    const turn = (/** @type {number} */ way) => () => bench.ask("nudge", { by: [0, 0, way * (shift ? 15 : 1)] });
    const zoom = (/** @type {number} */ factor) => () => bench.look(middle, middle, factor);
    const [remove, order] = [() => bench.ask("delete"), () => bench.ask("order", { later: key === "pageup" })];
    /** @type {Record<string, () => void>} */
    const edits = hasSelection
      ? { q: turn(1), e: turn(-1), delete: remove, backspace: remove, pageup: order, pagedown: order }
      : {};
    return { ...edits, "+": zoom(1.25), "=": zoom(1.25), "-": zoom(0.8), f: () => bench.ask("fit") }[key];
  }

  /** @param {string} key @param {boolean} shift @returns {(() => void) | undefined} */
  function withControl(key, shift) {
    const all = () => bench.select((bench.frame?.objects ?? []).map(({ id }) => id).filter((id) => id > 0));
    const [undo, redo] = [() => bench.ask("undo"), () => bench.ask("redo")];
    return bench.canEdit ? { z: shift ? redo : undo, y: redo, d: () => bench.ask("copy"), a: all }[key] : undefined;
  }

  function escape() {
    if (bench.tool || pointers.isDragging) bench.take(undefined);
    else if (bench.frame?.card) bench.ask("pick");
    else bench.select([]);
    pointers.cancel();
  }

  /** @param {KeyboardEvent} event */
  function actionOf({ key: typed, ctrlKey, metaKey, altKey, shiftKey, target }) {
    const [key, control] = [(typed ?? "").toLowerCase(), ctrlKey || metaKey];
    if (altKey || document.querySelector("dialog[open], :popover-open")) return;
    if (control && key === "s") return () => files.save(shiftKey);
    if (control && key === "o") return () => files.choose();
    if (target instanceof Element && target.matches("input, textarea, select")) return;
    if (key === "escape") return escape;
    if (key === "enter") return pointers.closePolygon;
    return pointers.isDragging ? undefined : (control ? withControl : plain)(key, shiftKey);
  }

  addEventListener("keydown", (event) => {
    const action = actionOf(event);
    if (action) event.preventDefault();
    action?.();
  });
}
