/** Every alarm, filtered, and as CSV. */
import { alarmList } from "./acknowledge.js";
import { getAll } from "./api.js";
import { h, saveFile } from "./dom.js";
import { counted, energy, zoneName } from "./format.js";
import { lookOf } from "./looks.js";
import { remark } from "./parts.js";
import { dateBoxes } from "./range.js";
import { adjust, linkTo, linkWith, valueOf } from "./route.js";

const CAUSES =
  "stop curtailment icing underperformance overperformance sensor_fault tracker_fault silent".split(
    " "
  );
const FILTERS = ["asset", "cause", "open", "from", "to"];
const FIRST_SHOWN = 100;

/** The assets' names and newest times change seldom, and a large fleet's are costly. */
const fleet = { count: -1, at: 0, newest: /** @type {Map<string, string | null>} */ (new Map()) };

/** @param {About} about */
async function knowFleet(about) {
  if (fleet.count === about.assets && Date.now() - fleet.at < 30000) return;
  /** @type {Page<Asset>} */
  const { items } = await getAll(["assets"]);
  Object.assign(fleet, {
    count: about.assets,
    at: Date.now(),
    newest: new Map(items.map((asset) => [asset.asset, asset.newest])),
  });
}

/**
 * Text that a spreadsheet would run as a formula gets an apostrophe.
 * @param {string | number | null | undefined} value
 */
function csvCell(value) {
  if (typeof value !== "string") return typeof value === "number" ? String(value) : "";
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replace(/"/g, '""')}"` : text;
}

/**
 * All that match, not just those shown.
 * @param {Query} filters
 * @param {Event} event
 */
async function exportCsv(filters, event) {
  const button = /** @type {HTMLElement} */ (event.target);
  const keys = /** @type {const} */ ([
    "id",
    "asset",
    "cause",
    "sensor",
    "start",
    "raised",
    "end",
    "readings",
    "lost_kwh",
    "event",
  ]);
  try {
    /** @type {Page<Alarm>} */
    const { items } = await getAll(["alarms"], filters);
    const rows = items.map(({ acknowledged: seen, ...alarm }) => [
      ...keys.map((key) => alarm[key]),
      seen && seen.time,
      seen && seen.note,
      seen && seen.by,
    ]);
    const text = [[...keys, "acknowledged", "note", "by"], ...rows]
      .map((row) => `${row.map(csvCell).join(",")}\r\n`)
      .join("");
    // The mark tells Excel that it is UTF-8.
    saveFile("alarms.csv", `\uFEFF${text}`);
  } catch (unreachable) {
    button.textContent = "Export failed";
  }
}

/**
 * @param {string} label
 * @param {string} key
 * @param {string[][]} choices each a value and its name
 * @param {URLSearchParams} query
 */
function filterBox(label, key, choices, query) {
  const chosen = query.get(key) || "";
  const all = [
    ["", "All"],
    ...choices,
    ...(!chosen || choices.some(([value]) => value === chosen) ? [] : [[chosen, chosen]]),
  ];
  const onchange = (/** @type {Event} */ event) => adjust({ [key]: valueOf(event), show: null });
  return h(
    "label",
    {},
    label,
    h(
      "select",
      { name: key, onchange },
      all.map(([value, name]) => h("option", { value, selected: value === chosen }, name))
    )
  );
}

/**
 * @param {URLSearchParams} query
 * @param {About} about
 * @returns {Promise<PageView>}
 */
export async function alarmsView(query, about) {
  const filters = Object.fromEntries(FILTERS.map((key) => [key, query.get(key) || ""]));
  const most = Number(query.get("show")) || FIRST_SHOWN,
    isFiltered = Object.values(filters).some(Boolean);
  /** @type {[Page<Alarm>, void]} */
  const [{ items, next }] = await Promise.all([
    getAll(["alarms"], { ...filters, order: "newest" }, most),
    knowFleet(about),
  ]);
  const lost = items.reduce((sum, alarm) => sum + Math.max(alarm.lost_kwh, 0), 0);
  const summary = `${next ? "The newest " : ""}${counted(items.length, "alarm")}, which cost ${energy(lost)}. Times are ${zoneName()}.`;
  return {
    title: "Alarms",
    content: [
      h(
        "div.heading",
        {},
        h("h1", {}, "Alarms"),
        h(
          "button",
          {
            type: "button",
            disabled: !items.length,
            onclick: (/** @type {Event} */ event) => exportCsv(filters, event),
          },
          "Export CSV"
        )
      ),
      h(
        "section.card",
        {},
        h(
          "div.controls.filters",
          {},
          filterBox(
            "Asset",
            "asset",
            [...fleet.newest.keys()].map((name) => [name, name]),
            query
          ),
          filterBox(
            "Cause",
            "cause",
            CAUSES.map((cause) => [cause, lookOf(cause).name]),
            query
          ),
          filterBox(
            "State",
            "open",
            [
              ["true", "Open"],
              ["false", "Ended"],
            ],
            query
          ),
          dateBoxes({ from: filters.from, to: filters.to }),
          isFiltered && h("a", { href: linkTo(["alarms"]) }, "Clear")
        ),
        items.length
          ? [alarmList(items, (name) => fleet.newest.get(name)), remark(summary)]
          : remark(isFiltered ? "No alarm matches." : "There have been no alarms."),
        next && h("p.more", {}, h("a.button", { href: linkWith({ show: 4 * most }) }, "Show more"))
      ),
    ],
  };
}
