/** Draws the page that `solvane report` writes, from the data within it. */
import { drawPlots } from "./charts.js";
import { byId, h, patch } from "./dom.js";
import {
  amount,
  counted,
  energy,
  figure,
  moment,
  percent,
  power,
  useZone,
  zoneName,
} from "./format.js";
import { card, energyTiles, remark, table, tile } from "./parts.js";
import {
  alarmsSection,
  cleaningSection,
  curveSection,
  familiesSection,
  lossesSection,
  residualsSection,
  sunshineSection,
  timeSection,
  windSection,
} from "./report_sections.js";

/** @param {Study} study */
function summaryTiles({ losses, wind, sunshine, alarms, model }) {
  if (losses && wind) {
    const annual = wind.annual_energy_mwh;
    const rated = model.turbine ? power(model.turbine.rated_power_kw) : "";
    return [
      energyTiles(losses),
      tile(
        "Annual energy",
        energy(annual && 1000 * annual),
        `with no losses; ${percent(wind.capacity_factor)} of ${rated}`
      ),
    ];
  }
  const total = (/** @type {"hours" | "ghi" | "dhi" | "dni"} */ key) =>
    (sunshine || []).reduce((sum, month) => sum + month[key], 0);
  return [
    tile(
      "Global",
      amount(total("ghi"), "kWh/m²"),
      `in the ${figure(total("hours"))} hours covered`
    ),
    tile(
      "Diffuse",
      amount(total("dhi"), "kWh/m²"),
      `${percent(total("dhi") / total("ghi"))} of global`
    ),
    tile("Direct normal", amount(total("dni"), "kWh/m²")),
    tile("Alarms", figure(alarms.length)),
  ];
}

/** @param {Study} study */
function introduce({ model, plot, rows }) {
  const span = plot.from ? `, from ${moment(plot.from)} to ${moment(plot.to)}` : "";
  const source = model.is_new
    ? `a model (${model.family}) trained on these same rows, so a fault that lasts throughout would not show`
    : `the model ${model.name}, version ${model.version}`;
  const isSimulated = model.training && model.training.simulated;
  return `${counted(rows, "row")}${span}. Judged by ${source}.${isSimulated ? " That model was trained on simulated data." : ""}`;
}

/**
 * @param {Study} study
 * @param {number} place
 */
function chapter(study, place) {
  const { wind, losses, sunshine } = study;
  return h(
    "article",
    { id: `asset-${place + 1}` },
    h("h1", {}, study.asset),
    remark(introduce(study)),
    study.warning && h("p.notice", {}, `Warning: ${study.warning}.`),
    study.model.provisional &&
      h("p.notice", {}, "The history never reaches rated power, so the annual energy is too low."),
    h("div.tiles", {}, summaryTiles(study)),
    curveSection(study),
    timeSection(study),
    losses && lossesSection(losses),
    sunshine && sunshine.length > 0 && sunshineSection(sunshine),
    alarmsSection(study),
    cleaningSection(study),
    familiesSection(study),
    residualsSection(study),
    wind && windSection(wind)
  );
}

/** @param {Study[]} studies */
function contents(studies) {
  const lost = (/** @type {Study} */ study) => (study.losses ? study.losses.lost_kwh : null);
  /** @type {import("./parts.js").Column<Study>[]} */
  const columns = [
    ["Asset", (study) => h("a", { href: `#asset-${studies.indexOf(study) + 1}` }, study.asset)],
    ["Made", (study) => energy(study.losses && study.losses.made_kwh), "number"],
    ["Lost", (study) => energy(lost(study)), "number"],
    [
      "Availability",
      (study) => percent(study.losses && study.losses.energy_availability),
      "number",
    ],
    ["Alarms", (study) => figure(study.alarms.length), "number minor"],
  ];
  return card(
    "Assets, by energy lost",
    table(
      columns,
      [...studies].sort((a, b) => Number(lost(b)) - Number(lost(a)))
    )
  );
}

/** @type {FullReport} */
const report = JSON.parse(byId("data").textContent || "");
useZone(report.timezone);
document.documentElement.dataset.theme = "light";
document.title = `${report.assets.length > 1 ? counted(report.assets.length, "asset") : report.assets[0].asset} · Solvane report`;
patch(byId("view"), [
  h(
    "header.masthead",
    {},
    h("strong", {}, "Solvane report"),
    remark(
      `From ${report.files.join(", ")}${report.skipped ? `, less ${counted(report.skipped, "unreadable row")}` : ""}. `,
      `Made ${moment(report.made)} by Solvane ${report.version}. Times are ${zoneName()}.`
    )
  ),
  report.in_percent &&
    h(
      "p.notice",
      {},
      "Power was given in percent of rated, with no rating. So 100 kW here stands for rated power."
    ),
  report.assets.length > 1 && contents(report.assets),
  report.assets.map(chapter),
]);
// Sharp on paper too.
Chart.defaults.devicePixelRatio = Math.max(
  window.devicePixelRatio,
  report.assets.length > 10 ? 1 : 2
);
drawPlots();
for (const event of ["beforeprint", "afterprint"])
  window.addEventListener(event, () =>
    Object.values(Chart.instances).forEach((chart) => chart.resize())
  );
