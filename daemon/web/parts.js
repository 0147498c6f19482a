/** The pieces that the views and the report are made of. */
import { h } from "./dom.js";
import { amount, energy, figure, percent } from "./format.js";
import { icon, lookOf } from "./looks.js";

/** @param {string} key a state, a cause or a label */
export function badge(key) {
  const look = lookOf(key);
  return h("span.badge", { title: look.meaning }, icon(key), look.name);
}

/**
 * @param {string} label
 * @param {Child} value
 * @param {Child} [detail]
 */
export function tile(label, value, detail) {
  return h(
    "div.tile",
    {},
    h("div.label", {}, label),
    h("div.value", {}, value),
    h("div.detail", {}, detail)
  );
}

/**
 * @param {string} title
 * @param {...Child} children
 */
export function card(title, ...children) {
  return h("section.card", { "data-key": title }, h("h2", {}, title), children);
}

/** @param {...Child} children */
export function remark(...children) {
  return h("p.remark", {}, children);
}

/**
 * A bar from 0 to 1 that only repeats the figure beside it.
 * @param {number} share
 * @param {string} colour
 * @param {number} [mark] where a tick stands
 */
export function meter(share, colour, mark) {
  const at = (/** @type {number} */ value) =>
    `${(100 * Math.min(Math.max(value || 0, 0), 1)).toFixed(1)}%`;
  return h(
    "span.meter",
    { "aria-hidden": "true" },
    h(`span.fill.${colour}`, { style: `width: ${at(share)};` }),
    mark !== undefined && h("span.mark", { style: `left: ${at(mark)};` })
  );
}

/**
 * @template Row
 * @typedef {[title: string, cell: (row: Row) => Child, classes?: string]} Column
 * The class "number" aligns right, and "minor" is left out on a phone.
 */

/**
 * @template Row
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 * @param {(row: Row) => Record<string, unknown>} [attributes]
 */
export function table(columns, rows, attributes = () => ({})) {
  const head = columns.map(([title, , classes]) =>
    h("th", { scope: "col", class: classes }, title)
  );
  const body = rows.map((row) =>
    h(
      "tr",
      attributes(row),
      columns.map(([, cell, classes]) => h("td", { class: classes }, cell(row)))
    )
  );
  return h(
    "div.scroll",
    {},
    h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body))
  );
}

/** @param {Record<string, number>} byCause in kWh */
export function lossBars(byCause) {
  const causes = Object.keys(byCause).filter((cause) => byCause[cause] >= 0.5);
  causes.sort((a, b) => byCause[b] - byCause[a]);
  const total = causes.reduce((sum, cause) => sum + byCause[cause], 0);
  if (!causes.length) return remark("No energy was lost.");
  /** @type {Column<string>[]} */
  const columns = [
    ["Cause", badge],
    ["", (cause) => meter(byCause[cause] / byCause[causes[0]], lookOf(cause).colour), "bar"],
    ["Lost", (cause) => energy(byCause[cause]), "number"],
    ["Share", (cause) => percent(byCause[cause] / total), "number minor"],
  ];
  return table(columns, causes);
}

/** @param {Energy & Availability} totals */
export function energyTiles(totals) {
  if (totals.energy_availability === null)
    return [
      tile("Energy made", energy(totals.made_kwh)),
      tile("Energy lost", "–", "nothing was judged"),
      tile("Availability", "–"),
    ];
  return [
    tile("Energy made", energy(totals.made_kwh), `${energy(totals.expected_kwh)} expected`),
    tile(
      "Energy lost",
      energy(totals.lost_kwh),
      `${percent(totals.lost_kwh / (totals.made_kwh + totals.lost_kwh))} of what it could have made`
    ),
    tile(
      "Availability",
      percent(totals.energy_availability),
      `by energy; ${percent(totals.time_availability)} by time`
    ),
  ];
}

/** @param {Record<string, Group>} labels */
export function cleaningTable(labels) {
  const keys = Object.keys(labels).sort((a, b) => labels[b].count - labels[a].count);
  const asDrawn = (/** @type {string} */ key) => (key === "normal" ? "kept" : key);
  const rows = keys.reduce((sum, key) => sum + labels[key].count, 0);
  /** @type {Column<string>[]} */
  const columns = [
    ["Label", (key) => badge(asDrawn(key))],
    ["Meaning", (key) => lookOf(asDrawn(key)).meaning, "minor"],
    ["Rows", (key) => figure(labels[key].count), "number"],
    ["Share", (key) => percent(labels[key].count / rows), "number"],
  ];
  return table(columns, keys);
}

/** @param {Learning} learning */
export function learningProgress({ hours, clean_hours: clean, needed_hours: needed }) {
  const done = Math.min(clean === null ? hours : clean, needed);
  const text = `${figure(done)} of ${figure(needed)} ${clean === null ? "hours" : "clean hours"}`;
  return h(
    "span.versus",
    {},
    h("span", {}, text),
    h("progress", { max: needed, value: done, "aria-label": "Hours learned" })
  );
}

/** @param {Partial<Summary>} model */
export function heldOutError({ training, kind }) {
  return amount(training && training.holdout_rmse, kind === "wind" ? "kW" : "W/m²", 1);
}
