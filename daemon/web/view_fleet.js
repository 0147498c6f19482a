/** Is the farm healthy, which asset needs someone, and what is it costing? */
import { alarmList } from "./acknowledge.js";
import { getAll } from "./api.js";
import { h } from "./dom.js";
import {
  DAY,
  amount,
  counted,
  energy,
  figure,
  moment,
  percent,
  power,
  seconds,
  zoneName,
} from "./format.js";
import { gravity, icon, lookOf } from "./looks.js";
import { badge, card, lossBars, meter, remark, table, tile } from "./parts.js";
import { presetLinks, rangeOf } from "./range.js";
import { linkTo, searchBox, shortList } from "./route.js";

const ALARMS_SHOWN = 5;
const RECENT = 3 * 3600;

/** @param {Asset} asset */
function needsAttention(asset) {
  return gravity(asset.state) <= gravity("missing_input");
}

/**
 * @param {Asset[]} assets
 * @param {(asset: Asset) => number | null | undefined} value
 */
function total(assets, value) {
  return assets.reduce((sum, asset) => sum + (value(asset) || 0), 0);
}

/**
 * In kW, of a turbine that has an alarm for it.
 * @param {Asset} asset
 */
function shortfall({ latest, state, by_cause: causes }) {
  const isKnown = latest && typeof latest.power === "number" && state in causes;
  return isKnown ? Math.max(Number(latest.expected || 0) - Number(latest.power), 0) : 0;
}

/** @param {Asset[]} assets worst first */
function health(assets) {
  const troubled = assets.filter(needsAttention),
    judged = assets.filter((asset) => asset.state === "normal");
  const states = [...new Set(assets.map((asset) => asset.state))];
  const headline = troubled.length
    ? `${figure(troubled.length)} of ${counted(assets.length, "asset")} need${troubled.length > 1 ? "" : "s"} attention`
    : judged.length
      ? "No asset needs attention"
      : "Nothing is being judged yet";
  const counts = states.map((state) =>
    h(
      "span.count",
      {},
      icon(state),
      `${figure(assets.filter((asset) => asset.state === state).length)} ${lookOf(state).name.toLowerCase()}`
    )
  );
  const look = troubled.length
    ? lookOf(troubled[0].state).colour
    : judged.length
      ? "green"
      : "blue";
  return h(`section.health.${look}`, {}, h("h1", {}, headline), h("p.counts", {}, counts));
}

/**
 * @param {Asset[]} assets
 * @param {string} period
 * @param {string | null} newest
 */
function turbineTiles(assets, period, newest) {
  const turbines = assets.filter((asset) => asset.kind === "wind");
  const heard = turbines.filter(
    ({ state, newest: own }) =>
      state !== "silent" && own && newest && seconds(newest) - seconds(own) < RECENT
  );
  const now = (/** @type {"power" | "expected"} */ key) =>
    total(
      heard,
      ({ latest }) =>
        latest &&
        (latest.cause === "sensor_fault" || !(key in latest)
          ? Math.max(latest.power || 0, 0)
          : latest[key])
    );
  const lost = total(turbines, (asset) => asset.lost_kwh),
    made = total(turbines, (asset) => asset.made_kwh);
  const unheard =
    heard.length < turbines.length
      ? `; ${figure(turbines.length - heard.length)} not heard from`
      : "";
  const when = newest && Date.now() / 1000 - seconds(newest) > DAY ? `at ${moment(newest)}` : "now";
  const losing = heard.filter((asset) => shortfall(asset) > 0);
  return (
    turbines.length > 0 &&
    h(
      "div.tiles",
      {},
      tile(
        `Output ${when}`,
        heard.length ? power(now("power")) : "–",
        heard.length ? `${power(now("expected"))} expected${unheard}` : "no turbine is reporting"
      ),
      tile(
        `Losing ${when}`,
        heard.length ? power(total(losing, shortfall)) : "–",
        losing.length > 0 &&
          `at ${losing.length > 3 ? counted(losing.length, "turbine") : losing.map((asset) => asset.asset).join(", ")}`
      ),
      tile(
        `Lost, ${period}`,
        energy(lost),
        `${percent(lost / (made + lost))} of what could be made`
      ),
      tile(
        `Made, ${period}`,
        energy(made),
        `${energy(total(turbines, (asset) => asset.expected_kwh))} expected`
      )
    )
  );
}

/** @param {Asset} asset */
function actualAndExpected({ latest, kind, state, learning }) {
  if (learning && state === "learning") return learningProgress(learning);
  const isWind = kind === "wind",
    actual = latest && (isWind ? latest.power : latest.dhi);
  if (!latest || state === "silent") return h("span.aside", {}, "no recent reading");
  const most = Math.max(actual || 0, latest.expected || 0, 1e-9) * 1.15,
    unit = isWind ? "kW" : "W/m²";
  const text =
    typeof latest.expected === "number"
      ? `${figure(actual)} of ${amount(latest.expected, unit)}`
      : amount(actual, unit);
  return h(
    "span.versus",
    {},
    h("span", {}, text, !isWind && h("span.aside.minor", {}, "diffuse")),
    isWind &&
      typeof latest.expected === "number" &&
      meter(Number(actual) / most, "blue", latest.expected / most)
  );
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

/** @param {Asset} asset */
function mainLoss({ by_cause: causes, lost_kwh: lost }) {
  return (
    lost >= 0.5 && badge(Object.keys(causes).reduce((a, b) => (causes[b] > causes[a] ? b : a)))
  );
}

/**
 * @param {Asset[]} assets
 * @param {URLSearchParams} query
 */
function assetList(assets, query) {
  const { shown, more } = shortList(assets, (asset) => asset.asset, query);
  const range = { days: query.get("days"), from: query.get("from"), to: query.get("to") };
  const aside = (/** @type {Asset} */ asset) =>
    [asset.open_alarms > 1 && `and ${asset.open_alarms - 1} more`, asset.shelved_until && "shelved"]
      .filter(Boolean)
      .join(", ");
  /** @type {import("./parts.js").Column<Asset>[]} */
  const columns = [
    [
      "Asset",
      (asset) => h("a", { href: linkTo(["assets", asset.asset], range) }, asset.asset),
      "name",
    ],
    ["State", (asset) => [badge(asset.state), h("span.aside", {}, aside(asset))]],
    ["Actual of expected", actualAndExpected],
    [
      "Wind",
      ({ latest, kind }) => amount(kind === "wind" && latest ? latest.wind_speed : null, "m/s", 1),
      "number minor",
    ],
    [
      "Lost",
      (asset) => (asset.energy_availability === null ? "–" : energy(asset.lost_kwh)),
      "number",
    ],
    ["Mostly to", mainLoss, "minor"],
    ["Availability", (asset) => percent(asset.energy_availability), "number minor"],
    ["Last reading", (asset) => moment(asset.newest), "minor when"],
  ];
  return card(
    "Assets, worst first",
    h("div.corner", {}, searchBox("Find an asset", query)),
    table(columns, shown, (asset) => ({ "data-key": asset.asset })),
    more,
    remark(`Availability is by energy. Times are ${zoneName()}.`)
  );
}

/**
 * @param {Alarm[]} alarms
 * @param {Asset[]} assets
 */
function openAlarms(alarms, assets) {
  const newest = new Map(assets.map((asset) => [asset.asset, asset.newest]));
  alarms.sort(
    (a, b) =>
      Number(!!a.acknowledged) - Number(!!b.acknowledged) ||
      gravity(a.cause) - gravity(b.cause) ||
      b.lost_kwh - a.lost_kwh
  );
  const all = h(
    "a",
    { href: linkTo(["alarms"], { open: "true" }) },
    `All ${counted(alarms.length, "open alarm")}`
  );
  return card(
    "Open alarms",
    alarms.length
      ? alarmList(alarms.slice(0, ALARMS_SHOWN), (name) => newest.get(name))
      : remark("None."),
    alarms.length > ALARMS_SHOWN && h("p.more", {}, all)
  );
}

/**
 * @param {URLSearchParams} query
 * @param {About} about
 * @returns {Promise<PageView>}
 */
export async function fleetView(query, about) {
  const range = rangeOf(query, about.newest);
  /** @type {[Page<Asset>, Page<Alarm>]} */
  const [{ items: assets }, { items: alarms }] = await Promise.all([
    getAll(["assets"], { from: range.from, to: range.to }),
    getAll(["alarms"], { open: "true" }),
  ]);
  assets.sort(
    (a, b) =>
      gravity(a.state) - gravity(b.state) || b.lost_kwh - a.lost_kwh || b.kind.localeCompare(a.kind)
  );
  const causes = Object.keys(assets.length ? assets[0].by_cause : {});
  const byCause = Object.fromEntries(
    causes.map((cause) => [cause, total(assets, (asset) => asset.by_cause[cause])])
  );
  const troubled = assets.filter(needsAttention).length;
  return {
    title: troubled ? `(${troubled}) Fleet` : "Fleet",
    content: [
      h("div.heading", {}, health(assets), presetLinks(range)),
      turbineTiles(assets, range.name, about.newest),
      h(
        "div.pair.uneven",
        {},
        openAlarms(alarms, assets),
        card("Energy lost by cause", lossBars(byCause))
      ),
      assetList(assets, query),
    ],
  };
}
