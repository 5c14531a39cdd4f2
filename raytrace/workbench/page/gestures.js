// What a press of the mouse, a pen or a finger begins. The server works out each edit from its first and last points.

import { handleAt, outlineOf, thingAt, thingsIn } from "./handles.js";
import { boxOf } from "./pen.js";

/** @import {Point} from "./protocol.js" */
/** @import {Bench} from "./bench.js" */
/** @import {Pen} from "./pen.js" */

/**
 * @typedef {object} Gesture
 * @property {(to: Point, event: PointerEvent) => void} move
 * @property {(to: Point, event: PointerEvent) => void} [end] After a drag.
 * @property {(event: PointerEvent) => void} [click] In place of `end`, if the pointer stayed where it was.
 * @property {(pen: Pen, pointer: Point) => void} [paint]
 * @property {boolean} [edits]
 */

/** @param {Bench} bench @param {{altKey: boolean, shiftKey: boolean}} event */
export function snapping({ choices }, event) {
  return { free: event.altKey || !choices.snap, straight: event.shiftKey, grid: choices.snapToGrid };
}

/** @param {PointerEvent} event */
export function reachOf(event) {
  return event.pointerType === "touch" ? 16 : 7;
}

/** @param {Bench} bench @param {Point} from @param {object} what @returns {Gesture} */
function edit(bench, from, what) {
  /** @param {string} type @returns {Gesture["move"]} */
  const send = (type) => (to, event) => bench.ask(type, { points: [from, to], ...what, ...snapping(bench, event) });
  return { move: send("drag"), end: send("release"), edits: true };
}

/** Use up the tool in hand. @param {Bench} bench @param {Point[]} points @param {{altKey: boolean, shiftKey: boolean}} event */
export function place(bench, points, event) {
  bench.ask("release", { points, tool: bench.tool?.label, ...snapping(bench, event) });
  bench.take(undefined);
}

/** @param {Bench} bench @param {Point} from @returns {Gesture} */
function draw(bench, from) {
  return {
    ...edit(bench, from, { tool: bench.tool?.label }),
    end: (to, event) => place(bench, [from, to], event),
    click: (event) => place(bench, [from], event),
  };
}

/** While the server is slow, the outline goes on ahead. @param {Bench} bench @param {Point} from @param {Pen} first @returns {Gesture} */
function move(bench, from, first) {
  const outline = outlineOf(first, bench.ids);
  return {
    ...edit(bench, from, {}),
    paint(pen, [x, y]) {
      if (bench.link.lag < 50) return void (bench.link.isWaiting && bench.repaint());
      const moved = outline.map((line) =>
        line.map((at) => /** @type {Point} */ ([at[0] + x - from[0], at[1] + y - from[1]])),
      );
      pen.stroke(moved, pen.inks.accent, 1.5);
    },
  };
}

/** @param {Bench} bench @param {Point} from @returns {Gesture} */
export function pan(bench, from) {
  return {
    move(to) {
      bench.look(from, to);
      from = to;
    },
  };
}

/** @param {Bench} bench @param {Point} from @param {Pen} first @returns {Gesture} */
function enclose(bench, from, first) {
  return {
    move: () => bench.repaint(),
    end: (to) => bench.select([...new Set([...bench.ids, ...thingsIn(first, [from, to])])]),
    paint(pen, to) {
      const [left, top, right, bottom] = boxOf([from, to]);
      pen.stroke(new Path2D(`M${left} ${top}H${right}V${bottom}H${left}z`), pen.inks.accent, 1, [4, 3]);
    },
  };
}

/** @param {Bench} bench @param {Pen} pen @param {Point} at @param {PointerEvent} event @returns {Gesture} */
export function gestureAt(bench, pen, at, event) {
  const read = () => bench.ask("pick", { points: [at] });
  if (event.button) return pan(bench, at);
  if (!bench.canEdit) return { ...pan(bench, at), click: read };
  if (bench.tool) return draw(bench, at);

  const handle = handleAt(pen, bench.ids, at, reachOf(event));
  if (handle) return edit(bench, at, handle);

  const thing = thingAt(pen, at, reachOf(event));
  const wasSelected = Boolean(thing && bench.ids.includes(thing.id));
  const adds = event.shiftKey || event.ctrlKey || event.metaKey;
  const before = bench.ids;
  const click = () => {
    const others = adds ? before.filter((id) => id !== thing?.id) : [];
    bench.select(thing && !(adds && wasSelected) ? [...others, thing.id] : others);
    if (!adds && (!thing || thing.kind === "region")) read();
  };
  // The ground fills the view, and would be dragged by whoever meant to pan.
  if (!thing || (thing.endless && !wasSelected)) return { ...(adds ? enclose(bench, at, pen) : pan(bench, at)), click };
  if (!wasSelected) bench.select([thing.id]);
  return { ...move(bench, at, pen), click };
}
