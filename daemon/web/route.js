/** All that a view shows is in its link: "#/assets/T01?days=30". */
import { address } from "./api.js";
import { h } from "./dom.js";
import { figure } from "./format.js";

/** @returns {Route} */
export function currentRoute() {
  const [path, ...query] = location.hash.replace(/^#\/?/, "").split("?");
  const decode = (/** @type {string} */ part) =>
    new URLSearchParams(`part=${part.replace(/[+&]/g, encodeURIComponent)}`).get("part") || "";
  return {
    path: path.split("/").filter(Boolean).map(decode),
    query: new URLSearchParams(query.join("?")),
  };
}

/**
 * @param {string[]} path
 * @param {Query} [query]
 */
export function linkTo(path, query) {
  return `#/${address(path, query)}`;
}

/**
 * The current view with some of its query changed.
 * @param {Query} changes
 */
export function linkWith(changes) {
  const { path, query } = currentRoute();
  return linkTo(path, { ...Object.fromEntries(query), ...changes });
}

/**
 * Goes there without adding to the browser's history, as for each letter of a search.
 * @param {Query} changes
 */
export function adjust(changes) {
  location.replace(linkWith(changes));
}

/** @param {Event} event */
export function valueOf(event) {
  return /** @type {HTMLInputElement} */ (event.target).value;
}

/**
 * A box that narrows a list by name.
 * @param {string} label
 * @param {URLSearchParams} query
 */
export function searchBox(label, query) {
  const oninput = (/** @type {Event} */ event) => adjust({ find: valueOf(event), show: null });
  return h("input", {
    type: "search",
    "aria-label": label,
    placeholder: label,
    value: query.get("find") || "",
    oninput,
  });
}

/**
 * The first rows whose names match the search, and a link to more.
 * @template Row
 * @param {Row[]} rows
 * @param {(row: Row) => string} nameOf
 * @param {URLSearchParams} query
 */
export function shortList(rows, nameOf, query) {
  const step = 50,
    wanted = (query.get("find") || "").toLowerCase(),
    most = Number(query.get("show")) || step;
  const found = rows.filter((row) => nameOf(row).toLowerCase().includes(wanted));
  const link = h("a.button", { href: linkWith({ show: 4 * most }) }, "Show more");
  const more =
    found.length > most
      ? h("p.more", {}, `${figure(most)} of ${figure(found.length)} shown`, link)
      : !found.length && rows.length > 0 && h("p.remark", {}, "None has that name.");
  return { shown: found.slice(0, most), more };
}
