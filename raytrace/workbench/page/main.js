// The page's entry: the workbench, joined to the server that sent it.

import { Link } from "./link.js";
import { start } from "./workbench.js";

const code = location.hash.slice(1);
history.replaceState(null, "", location.pathname);
addEventListener("hashchange", () => location.reload()); // a new address was pasted over the old one
start(/** @type {HTMLElement} */ (document.getElementById("workbench")), new Link(`ws://${location.host}/`, code));
