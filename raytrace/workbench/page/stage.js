// The canvas, painted from the back to the front.

import { make } from "./dom.js";
import { paintSelection } from "./handles.js";
import { inksOf, SYSTEM_DARK } from "./inks.js";
import { paintGrid, paintMarks } from "./paint_marks.js";
import { paintMedia, paintSurfaces } from "./paint_objects.js";
import { paintRays } from "./paint_rays.js";
import { Pen } from "./pen.js";
import { Pointers } from "./pointers.js";

/** @import {Bench} from "./bench.js" */

/** @param {Bench} bench */
export function stage(bench) {
  const label = "The scene. Arrow keys move the selection, and Q and E turn it.";
  const canvas = make("canvas", { tabindex: "0", role: "application", "aria-label": label });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const newPen = () => bench.frame && new Pen(context, bench.frame, bench.camera, inksOf(bench.choices.theme));
  const pointers = new Pointers(bench, canvas, newPen);
  const measure = () => bench.resize(canvas.clientWidth, canvas.clientHeight);
  new ResizeObserver(measure).observe(canvas);
  SYSTEM_DARK.addEventListener("change", () => bench.repaint());

  bench.painters.push(() => {
    const pen = /** @type {Pen} */ (newPen());
    const [width, height] = [pen.width, pen.height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(width / pen.width, 0, 0, height / pen.height, 0, 0);
    context.clearRect(0, 0, pen.width, pen.height);
    paintMedia(pen);
    if (bench.choices.grid) paintGrid(pen);
    paintRays(pen);
    paintSurfaces(pen);
    paintMarks(pen);
    if (!bench.tool) paintSelection(pen, bench.ids);
    pointers.paint(pen);
  });
  return { canvas, pointers, measure };
}
