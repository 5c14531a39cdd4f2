// Dialogs, and the menus that drop from the bar.

import { button, CROSS, iconButton, make } from "./dom.js";

/** @import {Child} from "./dom.js" */

/** It is shown at once, and removed when it closes. @param {HTMLElement} root @param {string} title @param {Child[]} content */
export function dialog(root, title, content, size = "") {
  const heading = make(
    "div",
    { class: "heading" },
    make("h2", {}, title),
    iconButton("Close", CROSS, () => element.close()),
  );
  const element = root.appendChild(make("dialog", { "aria-label": title, class: size }, heading, ...content));
  element.addEventListener("close", () => element.remove());
  element.showModal();
  return element;
}

/** @param {HTMLElement} root @param {string} title @param {HTMLElement} content @param {string} answer @param {() => void} action */
export function confirm(root, title, content, answer, action) {
  const agree = () => {
    element.close();
    action();
  };
  const cancel = button("Cancel", () => element.close(), content.querySelector("input") ? {} : { autofocus: "" });
  const element = dialog(root, title, [
    content,
    make("div", { class: "actions" }, cancel, button(answer, agree, { class: "primary" })),
  ]);
  content.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    agree();
  });
}

/** A button, and what it drops. @param {string} label @param {HTMLElement[]} content */
export function menu(label, ...content) {
  const panel = make("div", { popover: "", class: "menu", role: "group", "aria-label": label }, ...content);
  const place = () => {
    const { left, bottom } = opener.getBoundingClientRect();
    Object.assign(panel.style, { left: `${Math.min(left, innerWidth - 270)}px`, top: `${bottom + 4}px` });
  };
  const opener = button(label, place, { class: "plain drops" });
  opener.popoverTargetElement = panel;
  panel.addEventListener("click", ({ target }) => target instanceof HTMLButtonElement && panel.hidePopover());
  return [opener, panel];
}
