// Making elements. Words go in as text nodes, so that no name from a scene is ever read as markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | undefined>} attributes
 * @param {Child[]} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) element.setAttribute(name, value);
  element.append(...children.flatMap((child) => child || []));
  return element;
}

/** @param {string} box @param {Record<string, string>[]} paths */
export function drawing(box, ...paths) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.setAttribute("viewBox", box);
  svg.setAttribute("aria-hidden", "true");
  for (const attributes of paths) {
    const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
    for (const [name, value] of Object.entries(attributes)) path.setAttribute(name, value);
  }
  return svg;
}

/** @param {string} d A path in a square of 24. */
export function icon(d) {
  const svg = drawing("0 0 24 24", { d });
  svg.classList.add("icon");
  return svg;
}

/** @param {Child | Child[]} face @param {(event: MouseEvent) => void} action @param {Record<string, string>} [attributes] */
export function button(face, action, attributes = {}) {
  const element = make("button", { type: "button", ...attributes }, ...[face].flat());
  element.addEventListener("click", action);
  return element;
}

/** @param {string} label @param {string} d @param {() => void} action @param {string} [keys] */
export function iconButton(label, d, action, keys) {
  return button(icon(d), action, { "aria-label": label, title: keys ? `${label} (${keys})` : label, class: "plain" });
}

export const CROSS = "M7 7l10 10M17 7L7 17";

/** @param {string} colour */
export function swatch(colour) {
  const element = make("i", { class: "swatch" });
  element.style.background = colour;
  return element;
}

/**
 * A function that fills an element, and does so again only when what it shows has changed.
 * @template T
 * @param {HTMLElement} element
 * @param {(shown: T) => Child[]} fill
 * @returns {(shown: T) => void}
 */
export function filler(element, fill) {
  /** @type {string | undefined} */
  let last;
  return (shown) => {
    if (last !== (last = JSON.stringify([shown])))
      element.replaceChildren(...fill(shown).flatMap((child) => child || []));
  };
}

/** Give an element these children. Those that stay are not touched, and so keep the focus. @param {Element} parent @param {Element[]} children */
export function arrange(parent, children) {
  const kept = new Set(children);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  children.forEach(
    (child, place) => parent.children[place] === child || parent.insertBefore(child, parent.children[place] ?? null),
  );
}

/** Send what has been typed in a field that still has the focus. */
export function finishTyping() {
  const field = document.activeElement;
  if (field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement) {
    field.blur();
    field.focus();
  }
}

/**
 * A field whose text is sent on Enter or on leaving it, and is not overwritten while it is being typed.
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 * @param {(text: string) => void} send
 * @returns {(text: string) => void} What shows the server's text.
 */
export function typedInto(field, send) {
  let [isTyping, known] = [false, ""];
  const finish = () => {
    if (isTyping) send(field.value);
    isTyping = false;
  };
  field.spellcheck = false;
  field.addEventListener("input", () => (isTyping = true));
  field.addEventListener("change", finish);
  field.addEventListener("blur", finish);
  /** @type {HTMLElement} */ (field).addEventListener("keydown", (event) => {
    if (event.key === "Escape") [field.value, isTyping] = [known, false];
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    finish();
  });
  return (text) => {
    known = text;
    if (!isTyping && field.value !== text) field.value = text;
  };
}
