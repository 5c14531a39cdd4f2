// Drawing a frame's lines and words where they now belong, since the camera may have moved since it was made.

import { lines } from "./protocol.js";

/** @import {Camera, Point, Reply, Span} from "./protocol.js" */
/** @import {Inks} from "./inks.js" */

export class Pen {
  /** @type {number[][]} The boxes of the words so far. */
  #taken = [];

  /** @param {CanvasRenderingContext2D} context @param {Reply} frame @param {Camera} camera @param {Inks} inks */
  constructor(context, frame, camera, inks) {
    const [u, v, scale, width, height] = frame.camera;
    this.context = context;
    this.frame = frame;
    this.inks = inks;
    this.width = camera[3];
    this.height = camera[4];
    this.zoom = camera[2] / scale;
    this.x = camera[3] / 2 + camera[2] * (u - camera[0]) - (this.zoom * width) / 2;
    this.y = camera[4] / 2 - camera[2] * (v - camera[1]) - (this.zoom * height) / 2;
  }

  /** @param {number[]} point In the frame. @returns {Point} On the canvas. */
  at([x, y]) {
    return [this.x + this.zoom * x, this.y + this.zoom * y];
  }

  /** @param {Span} [span] */
  lines(span) {
    return lines(this.frame, span).map((line) => line.map((point) => this.at(point)));
  }

  /** @param {Point[][] | Path2D} shape @param {string} colour @param {number[]} dashes */
  stroke(shape, colour, width = 1, dashes = [], alpha = 1) {
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha, lineJoin: "round" });
    this.context.setLineDash(dashes);
    this.context.stroke(shape instanceof Path2D ? shape : pathOf(shape));
    this.context.globalAlpha = 1;
  }

  /** @param {Path2D} path @param {string} colour */
  fill(path, colour, alpha = 1) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: alpha });
    this.context.fill(path, "evenodd");
    this.context.globalAlpha = 1;
  }

  /** An SVG path about a point. @param {Point} at @param {string} d @param {string} edge @param {string} inside */
  sign(at, d, edge, inside = this.inks.paper) {
    const path = new Path2D();
    path.addPath(new Path2D(d), { e: at[0], f: at[1] });
    if (inside) this.fill(path, inside);
    this.stroke(path, edge, 1.5);
  }

  /** Words on a halo. Given a `step`, they move down by that much to clear those before them. @param {Point} at @param {string} text @param {string} colour @param {CanvasTextAlign} align */
  write([x, y], text, colour, align = "center", size = 12, step = 0) {
    const { context } = this;
    Object.assign(context, { font: `${size}px system-ui, sans-serif`, textAlign: "left", textBaseline: "middle" });
    const { width } = context.measureText(text);
    x -= align === "center" ? width / 2 : 0;
    if (step && x < this.width && x + width > 0) x = Math.max(Math.min(x, this.width - width - 4), 4);
    const clashes = () =>
      this.#taken.some(([left, right, at]) => x < right && x + width > left && Math.abs(y - at) < size);
    for (let tries = 0; step && tries < 3 && clashes(); tries++) y += step;
    this.#taken.push([x, x + width, y]);
    Object.assign(context, { strokeStyle: this.inks.paper, fillStyle: colour, lineWidth: 4, globalAlpha: 0.85 });
    context.setLineDash([]);
    context.strokeText(text, x, y);
    context.globalAlpha = 1;
    context.fillText(text, x, y);
  }
}

/** @param {Point[][]} lines */
export function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) line.forEach(([x, y], n) => (n ? path.lineTo(x, y) : path.moveTo(x, y)));
  return path;
}

/** @param {number} r */
export function circle(r) {
  return `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

/** The left, top, right and bottom of some points. @param {Point[]} points */
export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points)
    box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y));
  return box;
}

/** @param {Point} a @param {Point} b */
export function apart(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
