/** The span of time that a view covers: its last days, or from one date to another. */
import { h } from "./dom.js";
import { DAY, dayName, moment, onWall, rfc3339, seconds } from "./format.js";
import { adjust, linkWith, valueOf } from "./route.js";

const PRESETS = [
  ["1", "24 hours"],
  ["7", "7 days"],
  ["30", "30 days"],
  ["365", "Year"],
  ["all", "All"],
];
const USUAL_DAYS = "7";

/** @param {string} edge a date, or a time */
function dateOf(edge) {
  return edge.length > 10 && isFinite(seconds(edge)) ? onWall(seconds(edge)).slice(0, 10) : edge;
}

/**
 * The last days count back from the newest reading, so that an old history shows too.
 * @param {URLSearchParams} query
 * @param {string | null} newest
 * @returns {{from: string, to: string, days: string, name: string}}
 */
export function rangeOf(query, newest) {
  const from = query.get("from") || "",
    to = query.get("to") || "";
  const nameOf = (/** @type {string} */ edge) =>
    dateOf(edge) === edge ? `${dayName(edge)} ${edge.slice(0, 4)}` : moment(edge);
  if (from || to)
    return {
      from,
      to,
      days: "",
      name: `${from ? nameOf(from) : "the start"} to ${to ? nameOf(to) : "the newest reading"}`,
    };
  const days = query.get("days") || USUAL_DAYS,
    count = Math.min(Number(days), 36500);
  if (!newest || !(count >= 1)) return { from: "", to: "", days: "all", name: "all time" };
  // A reading at midnight closes the day before.
  const end = seconds(newest) - 1,
    isOld = Date.now() / 1000 - end > DAY;
  const start =
    count === 1
      ? rfc3339(600 * Math.floor((end - DAY) / 600) + 601)
      : onWall(end - (count - 1) * DAY).slice(0, 10);
  const length = count === 1 ? "24 hours" : `${count} days`;
  return {
    from: start,
    to: "",
    days,
    name: isOld ? `${length} to ${nameOf(onWall(end).slice(0, 10))}` : `last ${length}`,
  };
}

/** @param {ReturnType<typeof rangeOf>} range */
export function presetLinks(range) {
  const links = PRESETS.map(([days, name]) =>
    h(
      "a",
      {
        href: linkWith({ days, from: null, to: null, alarm: null }),
        "aria-current": days === range.days && "true",
      },
      name
    )
  );
  return h("nav.presets", { "aria-label": "Period" }, links);
}

/**
 * A date that is still being typed, and so is in the year 0020 or on the wrong side, changes nothing.
 * @param {{from: string, to: string}} range
 */
export function dateBoxes({ from, to }) {
  return [
    ["From", "from", from],
    ["To", "to", to],
  ].map(([label, key, edge]) => {
    const onchange = (/** @type {Event} */ event) => {
      const span = { from, to, [key]: valueOf(event) };
      const isReversed = span.from && span.to && dateOf(span.from) > dateOf(span.to);
      /** @type {HTMLInputElement} */ (event.target).setCustomValidity(
        isReversed ? "From is after To" : ""
      );
      if (!isReversed && /^$|^(19|2[01])\d\d-/.test(valueOf(event)))
        adjust({ ...span, days: null, show: null });
    };
    return h(
      "label",
      {},
      label,
      h("input", { type: "date", name: key, value: dateOf(edge), onchange })
    );
  });
}
