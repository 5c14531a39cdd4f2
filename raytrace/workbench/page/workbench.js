// Putting the parts together.

import { bar } from "./bar.js";
import { Bench } from "./bench.js";
import { finishTyping, make } from "./dom.js";
import { Files } from "./files.js";
import { inspector } from "./inspector.js";
import { listenToKeys } from "./keys.js";
import { notices } from "./notices.js";
import { palette } from "./palette.js";
import { card, irradiance, ledger, legend } from "./readings.js";
import { sliders } from "./sliders.js";
import { stage } from "./stage.js";

/** @param {HTMLElement} element @param {import("./link.js").Link} link */
export function start(element, link) {
  const bench = new Bench(element, link);
  const { canvas, pointers, measure } = stage(bench);
  const told = notices(bench);
  const files = new Files(bench, told.say);
  const main = make("main", {}, canvas, legend(bench), card(bench), told.element);
  element.classList.add("workbench");
  element.append(
    bar(bench, files),
    palette(bench, canvas),
    main,
    inspector(bench, irradiance(bench)),
    sliders(bench),
    ledger(bench),
  );
  listenToKeys(bench, pointers, files);
  addEventListener("pagehide", finishTyping);
  measure();
  link.connect();
}
