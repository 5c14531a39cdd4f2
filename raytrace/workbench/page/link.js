// The socket. One request is out at a time, and the rest wait in an outbox that outlives a reload or a dropped link.

import { decode } from "./protocol.js";

/** @import {Reply, Request} from "./protocol.js" */

const PASSING = ["drag", "view", "slide"]; // of these, only the newest matters
const PAUSE = 8; // ms between requests, which keeps well under the server's limit
const FINAL = [4000, 1008, 1009]; // replaced by another tab, refused, too large

export class Link {
  /** @type {(reply: Reply, request?: Request) => void} */
  hear = () => {};
  /** @type {(trouble: string) => void} Called with "" once the link is up. */
  report = () => {};
  /** @type {() => Request} */
  greeting = () => ({ type: "hello" });
  /** @type {Request[]} */
  #outbox = JSON.parse(sessionStorage.getItem("outbox") ?? "[]");
  /** @type {Request | undefined} */
  #out;
  /** @type {WebSocket | undefined} */
  #socket;
  #number = 0;
  #sentAt = -Infinity;
  #failures = 0;
  #address;
  #code;

  /** @param {string} address @param {string} code The one-use code that buys the token. */
  constructor(address, code) {
    this.#address = address;
    this.#code = code;
  }

  get isWaiting() {
    return this.#outbox.length > 0;
  }

  /** @param {string} type */
  waitsFor(type) {
    return this.#outbox.some((request) => request.type === type);
  }

  /** How long the request that is out has been waiting, in ms. */
  get lag() {
    return this.#out ? performance.now() - this.#sentAt : 0;
  }

  connect() {
    const token = sessionStorage.getItem("token");
    const offers = [token && `token.${token}`, /^[\w-]+$/.test(this.#code) && `code.${this.#code}`];
    this.#code = ""; // if it came twice, the server would stop
    const socket = new WebSocket(this.#address, ["raytrace", ...offers.flatMap((offer) => offer || [])]);
    socket.binaryType = "arraybuffer";
    socket.onmessage = (event) => this.#receive(socket, decode(event.data));
    socket.onclose = (event) => this.#closed(event);
  }

  /** @param {Request} request */
  ask(request) {
    const last = this.#outbox.at(-1);
    if (last && last !== this.#out && last.type === request.type && PASSING.includes(last.type)) this.#outbox.pop();
    this.#outbox.push(request);
    this.#send();
  }

  #keep() {
    const kept = this.#outbox.filter(({ type }) => type !== "hello" && !PASSING.includes(type));
    try {
      sessionStorage.setItem("outbox", JSON.stringify(kept));
    } catch {
      sessionStorage.removeItem("outbox"); // only an opened file is that large, and it is still on its disk
    }
  }

  #send() {
    const [next] = this.#outbox;
    const early = this.#sentAt + PAUSE - performance.now();
    if (next && this.#socket && !this.#out) {
      if (early > 0) {
        setTimeout(() => this.#send(), early);
      } else {
        next.number ??= ++this.#number;
        [this.#out, this.#sentAt] = [next, performance.now()];
        this.#socket.send(JSON.stringify(next));
      }
    }
    this.#keep();
  }

  /** @param {WebSocket} socket @param {Reply} reply */
  #receive(socket, reply) {
    /** @type {Request | undefined} */
    let request;
    if (reply.token) {
      // Edits that were meant for another run of the server must not be made to this one's scene.
      const left = reply.token === sessionStorage.getItem("token") ? this.#outbox : [];
      sessionStorage.setItem("token", reply.token);
      this.#outbox = [{ ...this.greeting(), number: 0 }, ...left.filter(({ type }) => type !== "hello")];
      this.#number = Math.max(reply.done ?? 0, ...this.#outbox.map(({ number }) => number ?? 0));
      [this.#socket, this.#failures] = [socket, 0];
      this.report("");
    } else if (this.#out && reply.reply === this.#out.number) {
      [request, this.#out] = [this.#outbox.shift(), undefined];
    }
    this.#send();
    this.hear(reply, request);
  }

  /** @param {CloseEvent} event */
  #closed({ code, reason }) {
    if (code !== 4000 && FINAL.includes(code) && this.#out) this.#outbox.shift(); // or it would be refused for ever
    this.#socket = this.#out = undefined;
    this.#keep();
    const cure = "press Enter in its terminal for a new address";
    if (FINAL.includes(code))
      return this.report(`${reason || "A message was too large."} Reload this page to go on here.`);
    if (!sessionStorage.getItem("token")) return this.report(`This tab has no key to raytrace: ${cure}.`);
    this.report(
      ++this.#failures < 5
        ? "The link to raytrace has dropped. Edits wait in this tab, and are made when it is back."
        : `raytrace does not answer. If it is running, ${cure}. If it was ended, its terminal says where unsaved edits went, and none made since then is in any file.`,
    );
    setTimeout(() => this.connect(), Math.min(200 * 2 ** this.#failures, 4000));
  }
}
