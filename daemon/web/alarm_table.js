/** Alarms as rows, for the dashboard and the report. */
import { h } from "./dom.js";
import { duration, energy, moment, seconds } from "./format.js";
import { badge } from "./parts.js";

const USUAL_PERIODS = [3600, 1800, 900, 600, 300, 60];

/** @typedef {import("./parts.js").Column<Alarm>} AlarmColumn */

/**
 * In seconds, up to `now` for one that is open. Its `start` is where its first reading ends, so one reading's time is added.
 * @param {Alarm} alarm
 * @param {number} now
 */
export function lasted(alarm, now) {
  const span = Math.max((alarm.end ? seconds(alarm.end) : now) - seconds(alarm.start), 0);
  const gap = alarm.readings > 1 ? span / (alarm.readings - 1) : 0;
  return span + (USUAL_PERIODS.find((period) => period <= gap + 1) || 0);
}

/**
 * @param {(alarm: Alarm) => number} now
 * @param {(alarm: Alarm) => Child} start
 * @returns {AlarmColumn[]}
 */
export function alarmColumns(now, start = (alarm) => moment(alarm.start)) {
  const details = (/** @type {Alarm} */ alarm) =>
    [alarm.sensor && alarm.sensor.replace(/_/g, " "), alarm.event && `log: ${alarm.event}`]
      .filter(Boolean)
      .join("; ");
  return [
    ["Cause", (alarm) => [badge(alarm.cause), h("span.aside", {}, details(alarm))]],
    ["Began", start, "when"],
    [
      "Lasted",
      (alarm) => [duration(lasted(alarm, now(alarm))), !alarm.end && h("strong.open", {}, "open")],
      "lasted",
    ],
    ["Lost", (alarm) => (alarm.lost_kwh > 0 ? energy(alarm.lost_kwh) : "–"), "number"],
  ];
}
