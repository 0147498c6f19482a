/** Readings as points, by their cause or label, with models' curves over them. */
import { axis, band, colour, line, markers, pairs, plotHolder, snugAxis } from "./charts.js";
import { h } from "./dom.js";
import { figure } from "./format.js";
import { gravity, lookOf } from "./looks.js";
import { remark } from "./parts.js";

const ORDINARY = ["normal", "estimate", "unjudged"];

const AXIS_TITLES = new Map([
  ["wind_speed", "Wind speed (m/s)"],
  ["power", "Power (kW)"],
  ["clearness_index", "Clearness index (0 to 1)"],
  ["diffuse_fraction", "Diffuse fraction (0 to 1)"],
  ["ghi", "Global irradiance (W/m²)"],
  ["dhi", "Diffuse irradiance (W/m²)"],
]);

/**
 * @param {Record<string, Group>} groups
 * @param {string} x
 * @param {(group: Group) => Numbers} ys
 * @returns {Dataset[]}
 */
function cloud(groups, x, ys) {
  const drawn = Object.values(groups).reduce((sum, group) => sum + group[x].length, 0);
  const datasets = Object.keys(groups)
    .sort(
      (a, b) =>
        Number(ORDINARY.includes(b)) - Number(ORDINARY.includes(a)) || gravity(a) - gravity(b)
    )
    .map((key) => {
      const data = pairs(groups[key][x], ys(groups[key])).filter(
        (point) => point.x !== null && point.y !== null
      );
      // Chart.js takes data that it need not parse to be in order.
      data.sort((a, b) => Number(a.x) - Number(b.x));
      const ink = colour(key === "normal" ? "blue" : "muted", drawn > 2000 ? 0.3 : 0.5);
      const plain = {
        pointRadius: drawn > 2000 ? 1.4 : 2,
        pointBorderWidth: 0,
        backgroundColor: ink,
        borderColor: ink,
        order: 5,
      };
      const look = ORDINARY.includes(key)
        ? plain
        : { ...markers(key, drawn > 4000 ? 2.2 : 3), order: 4 };
      return { label: lookOf(key).name, data, ...look };
    });
  return datasets.filter((dataset) => dataset.data.length);
}

/**
 * @param {CurvePoint[]} curve
 * @param {"expected" | "low" | "high"} name
 */
function trace(curve, name) {
  return curve.map((point) => ({
    x: Number(point.wind_speed || point.clearness_index || 0),
    y: point[name],
  }));
}

/** @param {CurvePoint[]} curve */
function curveAndBand(curve) {
  if (!curve.length) return [];
  const hasBand = curve.some((point) => point.low !== null);
  return [
    line("Expected", trace(curve, "expected"), "ink", { order: 1 }),
    ...(hasBand ? band("95% band", trace(curve, "low"), trace(curve, "high")) : []),
  ];
}

/**
 * The axes fit the readings, if there are any, and not a curve that runs on past them.
 * @param {Dataset[]} points
 * @param {Dataset[]} lines
 * @param {string} x
 * @param {string} y
 * @returns {Drawing}
 */
function scatter(points, lines, x, y) {
  let most = 0;
  for (const dataset of points)
    for (const point of /** @type {{x: number}[]} */ (dataset.data)) most = Math.max(most, point.x);
  const right =
    x === "clearness_index"
      ? { max: 1 }
      : x === "wind_speed" && most
        ? { max: Math.max(Math.ceil(most), 15) }
        : {};
  const title = AXIS_TITLES.get(y) || y;
  return {
    type: "scatter",
    datasets: [...points, ...lines],
    scales: {
      x: axis(AXIS_TITLES.get(x) || x, { min: 0, ...right }),
      y: y === "diffuse_fraction" ? axis(title, { min: 0, max: 1.1 }) : snugAxis(title),
    },
    options: { parsing: false },
  };
}

/**
 * @param {Record<string, Group>} groups
 * @param {string} column
 * @param {number} [readings] if more were left out than the groups know
 */
function thinning(groups, column, readings = 0) {
  const all = Object.values(groups),
    drawn = all.reduce((sum, group) => sum + group[column].length, 0);
  const total = Math.max(
    readings,
    all.reduce((sum, group) => sum + group.count, 0)
  );
  const keepsAll = Object.keys(groups).every(
    (key) => ORDINARY.includes(key) || groups[key].count === groups[key][column].length
  );
  return (
    drawn < 0.95 * total &&
    `${figure(drawn)} of ${figure(total)} readings are drawn${keepsAll ? ", with every anomaly" : ""}.`
  );
}

/** @param {Kind} kind */
export function curveBasis(kind) {
  return kind === "wind"
    ? "The curve is by wind speed alone."
    : "The curve is by clearness alone, under a mid-morning sun at the equinox.";
}

/** @param {Kind} kind */
function curveAxes(kind) {
  return kind === "wind" ? ["wind_speed", "power"] : ["clearness_index", "diffuse_fraction"];
}

/**
 * A turbine's power against the wind, or a station's diffuse fraction against clearness.
 * @param {Plot} plot
 * @param {CurvePoint[]} curve
 * @param {EnvelopeBin[]} envelope
 */
export function readingsOnCurve(plot, curve, envelope = []) {
  const [x, y] = curveAxes(plot.kind);
  const edge = (/** @type {string} */ label, /** @type {"lower" | "upper"} */ name) =>
    line(
      label,
      envelope.map((bin) => ({ x: bin.wind_speed, y: bin[name] })),
      "ink",
      { borderDash: [5, 4], borderWidth: 1, order: 2 }
    );
  const draw = () =>
    scatter(
      cloud(plot.points, x, (group) => group[y]),
      [
        ...curveAndBand(curve),
        ...(envelope.length ? [edge("Envelope", "lower"), edge("_upper", "upper")] : []),
      ],
      x,
      y
    );
  return [
    plotHolder(
      `${AXIS_TITLES.get(y)} against ${AXIS_TITLES.get(x)}, with each reading marked by its cause`,
      plot,
      draw
    ),
    remark(
      curve.length > 0 && `${curveBasis(plot.kind)} `,
      plot.kind === "wind" && thinning(plot.points, x, plot.readings)
    ),
  ];
}

/**
 * Of the normal readings.
 * @param {Plot} plot
 */
export function residualCloud(plot) {
  const isWind = plot.kind === "wind",
    [x] = curveAxes(plot.kind);
  const less = (/** @type {Group} */ group) =>
    group[isWind ? "power" : "dhi"].map((value, row) =>
      value === null ? null : value - Number(group.expected[row])
    );
  const draw = () => ({
    ...scatter(
      cloud({ normal: plot.points.normal }, x, less),
      [],
      x,
      `Measured less expected (${isWind ? "kW" : "W/m²"})`
    ),
    legend: { display: false },
  });
  return plot.points.normal && plotHolder(`Residuals against ${AXIS_TITLES.get(x)}`, plot, draw);
}

/**
 * @param {Kind} kind
 * @param {Record<string, Group>} labels
 */
export function cleaningCloud(kind, labels) {
  const [x, y] = kind === "wind" ? ["wind_speed", "power"] : ["ghi", "dhi"];
  const draw = () =>
    scatter(
      cloud(labels, x, (group) => group[y]),
      [],
      x,
      y
    );
  const holder = plotHolder(
    "The history's rows, each marked by why cleaning kept or removed it",
    labels,
    draw
  );
  const share = labels.normal ? Math.round(labels.normal.count / labels.normal[x].length) : 1;
  return h(
    "div",
    {},
    holder,
    share > 1 &&
      remark(`One normal row in ${share} is drawn, so the others stand out more than their share.`)
  );
}

/**
 * @param {Version[]} versions one or two
 * @param {string} name
 */
export function curveOverlay(versions, name) {
  const [x, y] = curveAxes(versions[0].kind);
  const lines = () =>
    versions.flatMap(({ version, points }, place) => {
      const ink = place ? "amber" : "blue",
        label = `95% band of ${version}`;
      const [low, high] = [trace(points, "low"), trace(points, "high")];
      const dotted = { borderWidth: 1.25, borderDash: [2, 3] };
      const edges = place
        ? [line(label, low, ink, dotted), line("_high", high, ink, dotted)]
        : band(label, low, high, { backgroundColor: colour(ink, 0.16) });
      const look = { borderWidth: 2.25, borderDash: place ? [7, 4] : [] };
      return [
        line(`Version ${version}`, trace(points, "expected"), ink, look),
        ...(points.some((point) => point.low !== null) ? edges : []),
      ];
    });
  const stamp = [name, ...versions.map((one) => one.version)].join();
  return plotHolder(
    `The curves of versions ${versions.map((one) => one.version).join(" and ")}`,
    stamp,
    () => scatter([], lines(), x, y)
  );
}
