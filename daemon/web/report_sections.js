/** The sections of one asset's report. */
import { alarmColumns } from "./alarm_table.js";
import { h } from "./dom.js";
import { amount, counted, energy, figure, monthName, percent, seconds } from "./format.js";
import { card, cleaningTable, lossBars, meter, remark, table } from "./parts.js";
import {
  lossesOverTime,
  residualHistogram,
  sunshineByMonth,
  windHistogram,
  windRose,
} from "./plots_bars.js";
import { cleaningCloud, readingsOnCurve, residualCloud } from "./plots_scatter.js";
import { powerOverTime, sunshineOverTime } from "./plots_time.js";

const ALARMS_LISTED = 12;

/** @param {Study} study */
function unitOf(study) {
  return study.kind === "wind" ? "kW" : "W/m²";
}

/** @param {Study} study */
export function cleaningSection({ cleaning, kind }) {
  const { labels } = cleaning;
  return card(
    "Cleaning",
    labels
      ? [cleaningCloud(kind, labels), cleaningTable(labels)]
      : remark(`Not cleaned: ${cleaning.note}.`)
  );
}

/** @param {Study} study */
export function familiesSection(study) {
  const { items, note } = study.families;
  if (!items) return card("Families compared", remark(`Not compared: ${note}.`));
  const worst = Math.max(...items.map((one) => one.holdout_rmse));
  /** @type {import("./parts.js").Column<Ranked>[]} */
  const columns = [
    ["Family", (one) => [one.family, one.stock && h("span.aside", {}, "stock")]],
    ["", (one) => meter(one.holdout_rmse / worst, "blue"), "bar minor"],
    [`Held-out RMSE (${unitOf(study)})`, (one) => figure(one.holdout_rmse, 1), "number"],
    ["Of the mean", (one) => percent(one.relative_rmse && one.relative_rmse / 100), "number"],
    [`Bias (${unitOf(study)})`, (one) => figure(one.mbe, 1), "number minor"],
    ["Inputs", (one) => (one.stock ? "" : one.inputs.join(", ").replace(/_/g, " ")), "minor"],
  ];
  return card(
    "Families compared",
    remark("Best first, by the error on blocks of time that each was not trained on."),
    table(columns, items)
  );
}

/** @param {Study} study */
export function curveSection({ plot, model, envelope, kind }) {
  return card(
    kind === "wind" ? "Power curve and envelope" : "Diffuse fraction against clearness",
    readingsOnCurve(plot, model.points, envelope)
  );
}

/** @param {Study} study */
export function residualsSection(study) {
  const { residuals, plot } = study,
    unit = unitOf(study);
  const band = study.model.points.some((point) => point.low !== null)
    ? ` The band holds ${percent(residuals.in_band)} of them.`
    : "";
  return (
    residuals.rows > 0 &&
    card(
      "Residuals",
      remark(
        `Of ${counted(residuals.rows, "normal reading")}: mean ${amount(residuals.mean, unit, 1)}, RMSE ${amount(residuals.rmse, unit, 1)}.${band} The histogram's end bins hold all that lie beyond.`
      ),
      h("div.pair", {}, residualCloud(plot), residualHistogram(residuals, unit))
    )
  );
}

/** @param {NonNullable<Study["wind"]>} wind */
export function windSection(wind) {
  if (!wind.histogram)
    return card("Weibull fits and annual energy", remark(`No fit: ${wind.note}.`));
  /** @type {import("./parts.js").Column<Fit>[]} */
  const columns = [
    ["Method", (fit) => fit.method],
    ["k", (fit) => figure(fit.k, 3), "number"],
    ["c (m/s)", (fit) => figure(fit.c, 3), "number"],
    ["R²", (fit) => figure(fit.r2, 4), "number minor"],
    ["Annual energy (MWh)", (fit) => figure(fit.annual_energy_mwh), "number"],
    ["Capacity factor", (fit) => percent(fit.capacity_factor), "number minor"],
  ];
  return card(
    "Weibull fits and annual energy",
    h(wind.rose ? "div.pair" : "div", {}, windHistogram(wind), wind.rose && windRose(wind.rose)),
    table(columns, wind.fits),
    remark(
      `Mean wind ${amount(wind.mean_speed, "m/s", 2)}. The curve drawn is by mle. Annual energy is for a year of this wind with no losses.`
    )
  );
}

/** @param {Losses} losses */
export function lossesSection(losses) {
  return card(
    "Losses",
    losses.items.length > 0 && losses.lost_kwh >= 0.5 && lossesOverTime(losses),
    lossBars(losses.by_cause)
  );
}

/** @param {Month[]} months */
export function sunshineSection(months) {
  const years = [...new Set(months.map((one) => one.month.slice(0, 4)))].map((year) =>
    months.filter((one) => one.month.startsWith(year))
  );
  const sum =
    (/** @type {"hours" | "ghi" | "dhi" | "dni"} */ key) => (/** @type {Month[]} */ year) =>
      figure(year.reduce((total, one) => total + one[key], 0));
  /** @type {import("./parts.js").Column<Month[]>[]} */
  const columns = [
    [
      "Months",
      (year) => `${monthName(year[0].month)} to ${monthName(year[year.length - 1].month)}`,
    ],
    ["Hours covered", sum("hours"), "number minor"],
    ["Global (kWh/m²)", sum("ghi"), "number"],
    ["Diffuse (kWh/m²)", sum("dhi"), "number"],
    ["Direct normal (kWh/m²)", sum("dni"), "number"],
  ];
  return card(
    "Irradiation",
    sunshineByMonth(months),
    table(columns, years),
    remark(
      "Gaps, and times when the global sensor had failed, are left out. For a diffuse or direct sensor that is absent or faulty, the model's estimate stands in."
    )
  );
}

/** @param {Study} study */
export function timeSection({ plot, alarms, kind }) {
  const draw = kind === "wind" ? powerOverTime : sunshineOverTime;
  return card(
    "Over time",
    plot.to
      ? draw(plot, alarms)
      : remark("The rows have no times, so each was judged alone and none raised an alarm.")
  );
}

/** @param {Study} study */
export function alarmsSection({ plot: { to }, alarms, kind }) {
  if (!to) return null;
  const worst = [...alarms]
    .sort((a, b) => b.lost_kwh - a.lost_kwh || b.readings - a.readings)
    .slice(0, ALARMS_LISTED);
  const lost = alarms.reduce((sum, alarm) => sum + Math.max(alarm.lost_kwh, 0), 0);
  const columns = alarmColumns(() => seconds(to)).filter(
    ([title]) => kind === "wind" || title !== "Lost"
  );
  const summary = counted(alarms.length, "alarm") + (lost ? `, which cost ${energy(lost)}.` : ".");
  return card(
    "Alarms",
    remark(summary, alarms.length > worst.length && ` These are the ${worst.length} largest.`),
    worst.length > 0 && table(columns, worst)
  );
}
