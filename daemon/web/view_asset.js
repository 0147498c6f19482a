/** One turbine or solar station. */
import { alarmList } from "./acknowledge.js";
import { get, getAll } from "./api.js";
import { h } from "./dom.js";
import { amount, counted, energy, moment, percent, power, seconds } from "./format.js";
import { soundLatest } from "./latest.js";
import { badge, card, energyTiles, learningProgress, lossBars, remark, tile } from "./parts.js";
import { isByDay, lossesOverTime, windHistogram, windRose } from "./plots_bars.js";
import { readingsOnCurve } from "./plots_scatter.js";
import { powerOverTime, sunshineOverTime } from "./plots_time.js";
import { dateBoxes, presetLinks, rangeOf } from "./range.js";
import { linkTo } from "./route.js";

const ALARMS_SHOWN = 8;
const MOST_SHADED = 3000;
const NORMAL_POINTS = 3500;

/** @typedef {{plot: Plot | null, curve: CurvePoint[], wind: Wind | null, losses: Losses | null}} Pictures */

/** The costly replies, which are asked for again only when the asset's totals have moved. */
const kept = { key: "", pictures: /** @type {Pictures | null} */ (null) };

/**
 * @param {Asset} asset
 * @returns {Promise<CurvePoint[]>}
 */
async function curveOf({ model }) {
  /** @type {Page<Version> | null} */
  const versions = model ? await get(["models", model, "versions"]) : null;
  const serving = versions && versions.items.find((version) => version.serving);
  return serving ? serving.points : [];
}

/**
 * @param {Asset} asset
 * @param {Query} span
 * @param {(pictures: Pictures) => void} onPart gets the quick ones, if the readings are still to come
 * @returns {Promise<Pictures>}
 */
async function picturesOf(asset, span, onPart) {
  const path = (/** @type {string} */ last) => ["assets", asset.asset, last],
    isWind = asset.kind === "wind";
  const pictures = /** @type {Pictures} */ ({ plot: null, curve: [], wind: null, losses: null });
  const gather = async (/** @type {string} */ name, /** @type {unknown} */ reply) => {
    Object.assign(pictures, { [name]: await reply });
    if (!pictures.plot && name !== "curve") onPart(pictures);
  };
  await Promise.all([
    gather("plot", get(path("plot"), { ...span, points: NORMAL_POINTS })),
    gather(
      "curve",
      curveOf({ ...asset, model: asset.model || (asset.latest && asset.latest.model) || null })
    ),
    isWind && gather("wind", get(path("wind"), span)),
    isWind && gather("losses", get(path("losses"), { ...span, limit: 10000 })),
  ]);
  return pictures;
}

/** It keeps a plot's room, so that the page does not jump. */
function awaited() {
  return h("div.awaited", { "data-key": "awaited" }, "Loading");
}

/**
 * @param {Asset} asset
 * @param {string} period
 */
function modelLine(
  { model, version, provisional, candidate, shelved_until: shelved, newest },
  period
) {
  return remark(
    model && [
      h("a", { href: linkTo(["models", model]) }, `Model ${model}, version ${version}`),
      provisional ? ", which has not seen rated power. " : ". ",
    ],
    candidate && `Version ${candidate} is waiting to be activated. `,
    shelved && `Shelved until ${moment(shelved)}. `,
    `Last reading ${moment(newest)}. Totals: ${period}.`
  );
}

/** @param {Asset} asset */
function learningCard({ learning, state }) {
  if (state === "no_model")
    return h(
      "p.notice",
      {},
      "This station has no model, so nothing is judged. ",
      h("a", { href: linkTo(["models"]) }, "Train one"),
      ', or add "model": "general" to its readings.'
    );
  return (
    learning &&
    card(
      "Learning",
      learningProgress(learning),
      remark(
        "Once it has enough hours of normal running, the daemon trains its first model and starts to judge. To start sooner, ",
        h("a", { href: linkTo(["models"]) }, "train from a file of its history"),
        "."
      )
    )
  );
}

/**
 * @param {Asset} asset
 * @param {number} alarms
 */
function assetTiles(asset, alarms) {
  const latest = soundLatest(asset);

  if (asset.kind === "wind") {
    const expected =
      typeof latest.expected === "number" ? `${power(latest.expected)} expected in ` : "in ";
    return [
      tile("Latest power", power(latest.power), expected + amount(latest.wind_speed, "m/s", 1)),
      energyTiles(asset),
    ];
  }
  return [
    tile("Latest global", amount(latest.ghi, "W/m²")),
    tile(
      "Latest diffuse",
      amount(latest.dhi, "W/m²"),
      `${amount(latest.expected, "W/m²")} expected`
    ),
    tile("Coverage", percent(asset.coverage), counted(asset.readings, "reading")),
    tile("Alarms", alarms, `${asset.open_alarms} open`),
  ];
}

/**
 * @param {Pictures} pictures
 * @param {Alarm[]} alarms
 * @param {string | null} chosen
 */
function turbineCards({ plot, curve, wind, losses }, alarms, chosen) {
  const isJudged = !plot || plot.series.expected.some((value) => value !== null);
  const isLossy = losses && losses.items.length > 0 && losses.lost_kwh >= 0.5;
  const annual =
    wind && wind.annual_energy_mwh
      ? ` A year of it would give ${energy(1000 * wind.annual_energy_mwh)}.`
      : "";
  return [
    card("Actual and expected power", plot ? powerOverTime(plot, alarms, chosen) : awaited()),
    h(
      "div.pair",
      {},
      card("Power curve", plot ? readingsOnCurve(plot, curve) : awaited()),
      losses &&
        card(
          isLossy && !isByDay(losses) ? "Monthly losses" : "Daily losses",
          isLossy && lossesOverTime(losses),
          isJudged ? lossBars(losses.by_cause) : remark("Nothing was judged in this time.")
        )
    ),
    wind &&
      h(
        "div.pair",
        {},
        card(
          "Wind speed",
          wind.histogram
            ? [windHistogram(wind), remark(`Mean ${amount(wind.mean_speed, "m/s", 1)}.${annual}`)]
            : remark("There are too few different speeds for a fit.")
        ),
        card(
          "Wind rose",
          wind.rose ? windRose(wind.rose) : remark("Its readings give no direction.")
        )
      ),
  ];
}

/**
 * @param {Pictures} pictures
 * @param {Alarm[]} alarms
 * @param {string | null} chosen
 */
function stationCards({ plot, curve }, alarms, chosen) {
  return [
    card("Irradiance", plot ? sunshineOverTime(plot, alarms, chosen) : awaited()),
    card("Diffuse fraction against clearness", plot ? readingsOnCurve(plot, curve) : awaited()),
  ];
}

/**
 * @param {Asset} asset
 * @param {Alarm[]} alarms newest first
 * @param {Query} span
 * @param {string | null} chosen
 */
function alarmsCard(asset, alarms, span, chosen) {
  const listed = alarms.filter(
    (alarm, place) => place < ALARMS_SHOWN || alarm.id === chosen || !alarm.end
  );
  const all = h(
    "a",
    { href: linkTo(["alarms"], { asset: asset.asset, ...span }) },
    `All ${counted(alarms.length, "alarm")}`
  );
  return card(
    "Alarms",
    alarms.length
      ? alarmList(listed, () => asset.newest, { hidesAsset: true, chosen })
      : remark("None in this time."),
    alarms.length > listed.length && h("p.more", {}, all)
  );
}

/**
 * @param {{whole: Asset, asset: Asset, alarms: Alarm[], range: ReturnType<typeof rangeOf>, chosen: string | null}} facts
 * @param {Pictures} pictures
 * @returns {PageView}
 */
function pageOf({ whole, asset, alarms, range, chosen }, pictures) {
  const { plot } = pictures,
    name = asset.asset,
    span = { from: range.from, to: range.to };
  const isCut =
    plot &&
    plot.from &&
    plot.readings < asset.readings &&
    (!range.from || seconds(plot.from) > seconds(range.from) + 86400);
  return {
    title: name,
    content: [
      h(
        "div.heading",
        {},
        h("div", {}, h("h1", {}, name, badge(asset.state)), modelLine(asset, range.name)),
        h("div.controls", {}, presetLinks(range), dateBoxes(range))
      ),
      learningCard(asset),
      h("div.tiles", {}, assetTiles(asset, alarms.length)),
      isCut &&
        plot &&
        h(
          "p.notice",
          {},
          `The plots hold only the newest ${counted(plot.readings, "reading")}, from ${moment(plot.from)}.`
        ),
      !plot || plot.readings
        ? (asset.kind === "wind" ? turbineCards : stationCards)(pictures, alarms, chosen)
        : card(
            "No readings",
            remark(
              `None from ${range.name}. Its readings run from ${moment(whole.first)} to ${moment(whole.newest)}.`
            )
          ),
      alarmsCard(asset, alarms, span, chosen),
    ],
  };
}

/**
 * @param {string} name
 * @param {URLSearchParams} query
 * @param {(view: PageView) => void} showPart
 * @returns {Promise<PageView>}
 */
export async function assetView(name, query, showPart) {
  /** @type {Asset} */
  const whole = await get(["assets", name]);
  const range = rangeOf(query, whole.newest),
    span = { from: range.from, to: range.to },
    chosen = query.get("alarm");
  /** @type {[Asset, Page<Alarm>]} */
  const [asset, { items: alarms }] = await Promise.all([
    get(["assets", name], span),
    getAll(["alarms"], { asset: name, order: "newest", ...span }, MOST_SHADED),
  ]);
  const key = JSON.stringify([
    name,
    span,
    chosen,
    asset.readings,
    asset.made_kwh,
    asset.lost_kwh,
    asset.version,
    alarms.map((alarm) => alarm.end),
  ]);
  const viewOf = (/** @type {Pictures} */ pictures) =>
    pageOf({ whole, asset, alarms, range, chosen }, pictures);
  if (!kept.pictures || kept.key !== key)
    Object.assign(kept, {
      pictures: await picturesOf(asset, span, (part) => showPart(viewOf(part))),
      key,
    });
  return viewOf(/** @type {Pictures} */ (kept.pictures));
}
