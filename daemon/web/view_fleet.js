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
import { isUnheard, soundLatest } from "./latest.js";
import { gravity, icon, lookOf } from "./looks.js";
import { badge, card, learningProgress, lossBars, meter, remark, table, tile } from "./parts.js";
import { presetLinks, rangeOf } from "./range.js";
import { linkTo, searchBox, shortList } from "./route.js";

const ALARMS_SHOWN = 5;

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
function shortfall(asset) {
  const { power: actual, expected } = soundLatest(asset);
  return asset.state in asset.by_cause ? Math.max(Number(expected) - Number(actual), 0) || 0 : 0;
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
    (asset) => !isUnheard(asset, newest) && "power" in soundLatest(asset)
  );
  // Where nothing can be expected, what is made stands in.
  const now = (/** @type {"power" | "expected"} */ key) =>
    total(heard, (asset) => ({ expected: soundLatest(asset).power, ...soundLatest(asset) })[key]);
  const lost = total(turbines, (asset) => asset.lost_kwh),
    made = total(turbines, (asset) => asset.made_kwh);
  const unheard =
    heard.length < turbines.length ? `; ${figure(turbines.length - heard.length)} not counted` : "";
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
function actualAndExpected(asset) {
  const { kind, state, learning, latest: sent } = asset;
  if (learning && state === "learning") return learningProgress(learning);
  if (!sent || state === "silent" || state === "behind")
    return h("span.label", {}, `last heard ${moment(asset.newest)}`);
  const { power: made, ghi, dhi, expected } = soundLatest(asset);
  const aside = (/** @type {string} */ text) => h("span.aside", {}, text);
  const fault = sent.sensor && aside(`bad ${sent.sensor.replace(/_/g, " ")}`);
  if (kind === "solar")
    return dhi === undefined || expected === undefined
      ? [amount(ghi, "W/m²"), fault || aside("global")]
      : [`${figure(dhi)} of ${amount(expected, "W/m²")}`, aside("diffuse")];
  if (made === undefined || expected === undefined) return [amount(made, "kW"), fault];
  const most = Math.max(made, expected, 1e-9) * 1.15;
  return h(
    "span.versus",
    {},
    h("span", {}, `${figure(made)} of ${amount(expected, "kW")}`),
    meter(made / most, "blue", expected / most)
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
      (asset) =>
        amount(
          ["silent", "behind"].includes(asset.state) ? null : soundLatest(asset).wind_speed,
          "m/s",
          1
        ),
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
  for (const asset of assets)
    if (asset.state === "normal" && isUnheard(asset, about.newest)) asset.state = "behind";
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
      assets.some((asset) => asset.energy_availability !== null)
        ? h(
            "div.pair.uneven",
            {},
            openAlarms(alarms, assets),
            card("Energy lost by cause", lossBars(byCause))
          )
        : openAlarms(alarms, assets),
      assetList(assets, query),
    ],
  };
}
