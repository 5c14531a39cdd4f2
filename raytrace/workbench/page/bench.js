// What all parts of the page share: the last frame, the camera, the selection, the tool and the choices.

/** @import {Camera, Point, Reply, Request} from "./protocol.js" */
/** @import {Link} from "./link.js" */

const CHOICES = { snap: true, snapToGrid: false, grid: true, ghosts: true, angles: false, wavefronts: false };
const MARKS = /** @type {const} */ (["ghosts", "angles", "wavefronts"]);

export class Bench {
  /** @type {Reply | undefined} */
  frame;
  /** @type {Camera} */
  camera = [0, 0, 1, 900, 600];
  epoch = -1;
  /** @type {number[]} */
  ids = [];
  /** @type {{label: string, hint: string} | undefined} */
  tool;
  /** @type {typeof CHOICES & {colouring: string, theme: string}} */
  choices = { ...CHOICES, colouring: "auto", theme: "auto", ...JSON.parse(sessionStorage.getItem("choices") ?? "{}") };
  /** @type {((reply: Reply, request?: Request) => void)[]} Called with every reply. */
  listeners = [];
  /** @type {((frame: Reply) => void)[]} Called before the screen is next drawn, if anything has changed. */
  painters = [];
  #follows = false; // the server is choosing the selection, as when something is drawn
  #isDue = false;

  /** @param {HTMLElement} root @param {Link} link */
  constructor(root, link) {
    this.root = root;
    this.link = link;
    link.greeting = () => this.#request("hello", { ids: this.ids });
    link.hear = (reply, request) => this.#hear(reply, request);
  }

  get canEdit() {
    return Boolean(this.frame && !this.frame.script);
  }

  /** What is being drawn counts, since the server will have selected it before any later request. */
  get hasSelection() {
    return this.ids.length > 0 || (this.#follows && this.link.waitsFor("release"));
  }

  /** @param {string} type @param {object} more @returns {Request} */
  #request(type, more) {
    const { camera, epoch, choices } = this;
    const marks = MARKS.filter((mark) => choices[mark]);
    return {
      type,
      camera,
      epoch,
      marks,
      colouring: choices.colouring,
      ...(!this.#follows && { ids: this.ids }),
      ...more,
    };
  }

  /** @param {string} type @param {object} [more] */
  ask(type, more = {}) {
    this.link.ask(this.#request(type, more));
    this.#follows ||= ["copy", "delete", "open"].includes(type) || (type === "release" && "tool" in more);
    this.root.dataset.state = "asking";
    this.repaint();
  }

  /** @param {Reply} reply @param {Request} [request] */
  #hear(reply, request) {
    if (reply.type === "frame") {
      this.frame = reply;
      if (reply.epoch !== this.epoch) {
        [this.epoch, this.camera] = [
          reply.epoch,
          [reply.camera[0], reply.camera[1], reply.camera[2], this.camera[3], this.camera[4]],
        ];
      }
      if (reply.opened) this.tool = undefined;
      if (reply.opened || (reply.select && this.#follows)) this.ids = reply.select ?? [];
      if (!this.link.isWaiting) this.ids = this.ids.filter((id) => reply.objects.some((thing) => thing.id === id));
    }
    for (const listener of this.listeners) listener(reply, request);
    this.repaint();
  }

  repaint() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      if (!this.frame) return;
      for (const painter of this.painters) painter(this.frame);
      this.root.dataset.state = this.link.isWaiting ? "asking" : this.frame.busy ? "tracing" : "drawn";
    });
  }

  /** @param {number[]} ids */
  select(ids) {
    [this.ids, this.#follows] = [ids, false];
    this.ask("view");
  }

  /** @param {number} id */
  toggle(id) {
    this.select(this.ids.includes(id) ? this.ids.filter((other) => other !== id) : [...this.ids, id]);
  }

  /** @param {Bench["tool"]} tool */
  take(tool) {
    this.tool = tool;
    this.repaint();
  }

  /** @param {Partial<Bench["choices"]>} changes */
  choose(changes) {
    sessionStorage.setItem("choices", JSON.stringify(Object.assign(this.choices, changes)));
    this.ask("view");
  }

  /** Zoom about a pixel, and carry it to another. @param {Point} from @param {Point} to @param {number} factor */
  look(from, to, factor = 1) {
    const [u, v, before, width, height] = this.camera;
    const scale = Math.min(Math.max(before * factor, 1e-12), 1e13 / Math.max(Math.hypot(u, v), 1));
    const across = u + (from[0] - width / 2) / before - (to[0] - width / 2) / scale;
    const up = v - (from[1] - height / 2) / before + (to[1] - height / 2) / scale;
    this.camera = [across, up, scale, width, height];
    this.ask("view");
  }

  /** @param {number} width @param {number} height */
  resize(width, height) {
    this.camera = [this.camera[0], this.camera[1], this.camera[2], Math.max(width, 1), Math.max(height, 1)];
    if (this.frame) this.ask("view");
  }

  /** @returns {Point} */
  get middle() {
    return [this.camera[3] / 2, this.camera[4] / 2];
  }
}
