/** What an operator does with an alarm: see its moment in the plot, and acknowledge it. */
import { alarmColumns, lasted } from "./alarm_table.js";
import { post } from "./api.js";
import { h } from "./dom.js";
import { moment, rfc3339, seconds } from "./format.js";
import { refresh } from "./live.js";
import { lookOf } from "./looks.js";
import { table } from "./parts.js";
import { linkTo } from "./route.js";

const LEAST_MARGIN = 4 * 3600;

/**
 * The asset's view of the episode, with as long again on either side.
 * @param {Alarm} alarm
 * @param {number} now
 */
function linkToMoment(alarm, now) {
  const margin = Math.max(lasted(alarm, now), LEAST_MARGIN);
  const to = alarm.end && rfc3339(seconds(alarm.end) + margin);
  const from = rfc3339(seconds(alarm.start) - (alarm.end ? margin : LEAST_MARGIN));
  return linkTo(["assets", alarm.asset], { from, to, alarm: alarm.id });
}

/** @param {Alarm} alarm */
function askForNote(alarm) {
  const note = /** @type {HTMLInputElement} */ (
    h("input", { name: "note", maxlength: 500, autocomplete: "off", autofocus: true })
  );
  const failure = h("p.failure", { role: "alert" });
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    try {
      await post(["alarms", alarm.id, "ack"], { note: note.value });
      dialog.close();
      refresh();
    } catch (error) {
      failure.textContent = `Not acknowledged: ${/** @type {Error} */ (error).message}.`;
    }
  };
  const form = h(
    "form",
    { onsubmit },
    h("h2", { id: "asking" }, `${lookOf(alarm.cause).name} at ${alarm.asset}`),
    h(
      "p.remark",
      {},
      `Began ${moment(alarm.start)}. Acknowledging says that someone knows; it does not end the alarm.`
    ),
    h("label.stacked", {}, "Note (optional)", note),
    failure,
    h(
      "div.actions",
      {},
      h("button", { type: "button", onclick: () => dialog.close() }, "Cancel"),
      h("button.primary", {}, "Acknowledge")
    )
  );
  const dialog = /** @type {HTMLDialogElement} */ (
    document.body.appendChild(h("dialog", { "aria-labelledby": "asking" }, form))
  );
  dialog.addEventListener("close", () => dialog.remove());
  dialog.showModal();
}

/** @param {Alarm} alarm */
function acknowledgement(alarm) {
  if (alarm.acknowledged)
    return h(
      "span.seen",
      { title: moment(alarm.acknowledged.time) },
      alarm.acknowledged.by ? `Acknowledged by ${alarm.acknowledged.by}` : "Acknowledged",
      h("span.note", {}, alarm.acknowledged.note)
    );
  const label = `Acknowledge ${lookOf(alarm.cause).name.toLowerCase()} at ${alarm.asset}`;
  return h(
    "button",
    { type: "button", "aria-label": label, onclick: () => askForNote(alarm) },
    "Acknowledge"
  );
}

/**
 * @param {Alarm[]} alarms
 * @param {(asset: string) => string | null | undefined} newest the time of an asset's newest reading
 * @param {{hidesAsset?: boolean, chosen?: string | null}} look
 */
export function alarmList(alarms, newest, { hidesAsset = false, chosen = null } = {}) {
  // Only silence is measured by the clock.
  const now = (/** @type {Alarm} */ alarm) => {
    const last = newest(alarm.asset);
    return alarm.cause === "silent" || !last ? Date.now() / 1000 : seconds(last);
  };
  const start = (/** @type {Alarm} */ alarm) =>
    h(
      "a",
      { href: linkToMoment(alarm, now(alarm)), title: "Show this moment in the plot" },
      moment(alarm.start)
    );
  /** @type {import("./alarm_table.js").AlarmColumn[]} */
  const asset = hidesAsset
    ? []
    : [
        [
          "Asset",
          (alarm) => h("a", { href: linkTo(["assets", alarm.asset]) }, alarm.asset),
          "name",
        ],
      ];
  const list = table(
    [...asset, ...alarmColumns(now, start), ["Response", acknowledgement, "response"]],
    alarms,
    (alarm) => ({
      "data-key": alarm.id,
      class: alarm.id === chosen && "chosen",
    })
  );
  list.classList.add("alarms");
  return list;
}
