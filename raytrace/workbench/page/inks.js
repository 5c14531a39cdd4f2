// The canvas's colours, on a light page and a dark one. They follow those of the printed pictures.

const BOTH = { detector: "#1f9654", gold: "#c98a00", blue: "#3d8fc9", steel: "#76828d", source: "#d46f00" };
const LIGHT = {
  ...BOTH,
  paper: "#ffffff",
  ink: "#232a31",
  faint: "#66727e",
  edge: "#5a85a6",
  mark: "#9146c7",
  accent: "#1666c5",
  fault: "#c62a2a",
};
const DARK = {
  ...BOTH,
  paper: "#14181d",
  ink: "#dde3e9",
  faint: "#93a0ac",
  edge: "#7aa5c6",
  mark: "#c08bea",
  accent: "#6cb0ff",
  fault: "#ff8078",
};

/** @typedef {typeof LIGHT} Inks */

export const SYSTEM_DARK = matchMedia("(prefers-color-scheme: dark)");

/** @param {string} theme */
export function inksOf(theme) {
  return theme === "dark" || (theme === "auto" && SYSTEM_DARK.matches) ? DARK : LIGHT;
}

/** @param {string} colour As #rrggbb. */
export function channels(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}
