// The selection's outline and its handles, and what lies under the pointer.

import { apart, boxOf, circle, pathOf } from "./pen.js";

/** @import {Grip, Point} from "./protocol.js" */
/** @import {Pen} from "./pen.js" */

/** @param {Pen} pen @param {number[]} ids */
export function outlineOf(pen, ids) {
  return pen.frame.objects.filter(({ id }) => ids.includes(id)).flatMap(({ line }) => pen.lines(line));
}

/** The grips and, last, the handle that turns. There are none until a frame has caught up with the selection. @param {Pen} pen @param {number[]} ids @returns {Grip[]} */
function handlesOf(pen, ids) {
  const { frame } = pen;
  if (String(frame.ids) !== String(ids)) return [];
  const grips = (frame.grips ?? []).map(({ kind, at, from }) => ({ kind, at: pen.at(at), from: from && pen.at(from) }));
  if (!frame.pivot) return grips;
  const [from, [, top, , bottom]] = [pen.at(frame.pivot), boxOf(outlineOf(pen, ids).flat())];
  const y = top > 50 ? top - 34 : bottom < pen.height - 60 ? bottom + 34 : from[1] - 70;
  return [...grips, { kind: "turn", at: [from[0], y], from }];
}

/** @param {Pen} pen @param {number[]} ids */
export function paintSelection(pen, ids) {
  const { accent, paper } = pen.inks;
  const lines = outlineOf(pen, ids);
  pen.stroke(lines, accent, 7, [], 0.22);
  for (const line of lines) if (line.length < 2) pen.sign(line[0], circle(12), accent, "");
  for (const { kind, at, from } of handlesOf(pen, ids)) {
    if (from) pen.stroke([[from, at]], accent, 1, [2, 3]);
    if (kind === "turn") {
      pen.sign(at, circle(9), accent, accent);
      pen.sign(at, "M4 2A4.5 4.5 0 1 1 3.5-3M4-6v3.5h-3.5", paper, "");
    } else if (kind === "aim") pen.sign(at, circle(5.5), accent, accent);
    else pen.sign(at, kind === "bend" ? circle(3.5) : "M-4-4h8v8h-8z", accent);
  }
}

/** @param {Point} point @param {Point[]} line */
function distance(point, line) {
  let least = apart(point, line[0]);
  for (let n = 1; n < line.length; n++) {
    const [[x, y], dx, dy] = [line[n - 1], line[n][0] - line[n - 1][0], line[n][1] - line[n - 1][1]];
    const along = Math.min(Math.max(((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy || 1), 0), 1);
    least = Math.min(least, apart(point, [x + along * dx, y + along * dy]));
  }
  return least;
}

/** The nearest handle within reach, as a request names it. @param {Pen} pen @param {number[]} ids @param {Point} point @param {number} reach */
export function handleAt(pen, ids, point, reach) {
  const near = handlesOf(pen, ids).map(({ kind, at }, grip) => ({
    kind,
    grip,
    miss: apart(at, point) - (kind === "turn" ? 4 : 0),
  }));
  const [best] = near.filter(({ miss }) => miss <= reach).sort((a, b) => a.miss - b.miss);
  return best && (best.kind === "turn" ? { turn: true } : { grip: best.grip });
}

/** The nearest surface or source within reach, or else the topmost region. @param {Pen} pen @param {Point} point @param {number} reach */
export function thingAt(pen, point, reach) {
  const inCanvas = pen.context.getTransform().transformPoint({ x: point[0], y: point[1] });
  const near = pen.frame.objects.map((thing) => {
    const lines = pen.lines(thing.line);
    const slack = thing.kind === "label" ? Math.min(3 * (thing.text ?? "").length, 30) : lines[0]?.length < 2 ? 5 : 0;
    const miss = lines.reduce((least, line) => Math.min(least, distance(point, line)), Infinity) - slack;
    if (thing.kind !== "region") return { thing, rank: miss <= reach ? miss : Infinity };
    const isInside = pen.context.isPointInPath(pathOf(lines), inCanvas.x, inCanvas.y, "evenodd");
    return { thing, rank: isInside ? 100 : miss <= reach ? 100 + miss : Infinity };
  });
  return near
    .reverse()
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .at(0)?.thing;
}

/** The ids of all that lies wholly inside a box. @param {Pen} pen @param {Point[]} corners */
export function thingsIn(pen, corners) {
  const [left, top, right, bottom] = boxOf(corners);
  const isInside = (/** @type {Point} */ [x, y]) => left <= x && x <= right && top <= y && y <= bottom;
  const held = pen.frame.objects.filter(({ line }) => line?.[1] && pen.lines(line).flat().every(isInside));
  return held.map(({ id }) => id);
}
