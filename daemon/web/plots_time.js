/** Plots over time, with the alarms shaded. */
import { axis, band, line, markers, pairs, plotHolder, snugAxis } from "./charts.js";
import {
  DAY,
  amount,
  dayName,
  duration,
  fromWall,
  moment,
  monthName,
  offsetAt,
  onWall,
  seconds,
  zoneName,
} from "./format.js";
import { lookOf } from "./looks.js";
import { remark } from "./parts.js";

const MONTH = 30.44 * DAY;
const TICK_STEPS = [
  60,
  300,
  600,
  1800,
  3600,
  10800,
  21600,
  43200,
  DAY,
  2 * DAY,
  7 * DAY,
  ...[1, 2, 3, 4, 6, 12, 24, 60].map((count) => count * MONTH),
];
const SCADA_PERIOD = 600;
const TICK_PIXELS = 72;
const LONGEST_MARKED_STEP = 3600;

/**
 * Round times on the plant's clocks.
 * @param {Scale} scale
 */
function timeTicks({ min, max, width }) {
  const step = TICK_STEPS.find((one) => ((max - min) / one) * TICK_PIXELS <= width) || 600 * MONTH;
  const start = min + offsetAt(min),
    date = new Date(1000 * start),
    months = Math.round(step / MONTH);
  const first = step < MONTH ? Math.floor(start / step) : Math.floor(date.getUTCMonth() / months);
  const ticks = [];
  for (let count = first; ticks.length < 100; count++) {
    const value = fromWall(
      step < MONTH ? count * step : Date.UTC(date.getUTCFullYear(), count * months) / 1000
    );
    if (!(value <= max)) break;
    if (value >= min) ticks.push({ value });
  }
  return { step, ticks };
}

/**
 * @param {number} min
 * @param {number} max
 */
function timeAxis(min, max) {
  let step = DAY;
  const plain = axis(`Time (${zoneName()})`, { min, max: Math.max(max, min + 60) });
  const callback = (/** @type {number} */ time) => {
    const wall = onWall(time),
      clock = wall.slice(11, 16);
    return step >= MONTH
      ? monthName(wall)
      : step >= DAY || clock === "00:00"
        ? dayName(wall)
        : clock;
  };
  const afterBuildTicks = (/** @type {Scale} */ scale) =>
    ({ step, ticks: scale.ticks } = timeTicks(scale));
  return { ...plain, afterBuildTicks, ticks: { ...plain.ticks, callback, autoSkip: false } };
}

/**
 * A line's points. It breaks where readings are missing, which a long straight line would hide.
 * @param {Plot["series"]} series
 * @param {string} name
 */
function withGaps(series, name) {
  const gaps = series.time
    .slice(1)
    .map((time, row) => time - series.time[row])
    .sort((a, b) => a - b);
  // A feed that has grown faster leaves its slower past with longer gaps.
  const longest = Math.max(2.5 * series.step, 1.5 * (gaps[gaps.length >> 1] || 0), 3600);
  return pairs(series.time, series[name]).flatMap((point, row) =>
    series.time[row] - series.time[row - 1] > longest
      ? [{ x: series.time[row] - 1, y: null }, point]
      : [point]
  );
}

/**
 * @param {Plot} plot
 * @param {{alarms: Alarm[], chosen: string | null, unit: string, title: string, value: string}} look
 * @param {Dataset[]} lines
 * @returns {Drawing}
 */
function overTime({ kind, series, points }, { alarms, chosen, unit, title, value }, lines) {
  const first = series.time[0],
    last = series.time[series.time.length - 1];
  const isMarked = series.step <= LONGEST_MARKED_STEP;
  const marked = Object.keys(points).filter(
    (cause) => isMarked && !["normal", "estimate", "unjudged"].includes(cause)
  );
  const causes = [...new Set([...alarms.map((alarm) => alarm.cause), ...marked])];
  const marks = causes.map((cause) => ({
    label: lookOf(cause).name,
    data: marked.includes(cause)
      ? pairs(points[cause].time, points[cause][value]).filter((point) => point.y !== null)
      : [],
    ...markers(cause, 2.5),
    order: -1,
  }));
  return {
    type: "line",
    datasets: [
      ...lines.filter((one) =>
        /** @type {{y: unknown}[]} */ (one.data).some(({ y }) => y !== null)
      ),
      ...marks,
    ],
    scales: { x: timeAxis(first, last), y: snugAxis(`${title} (${unit})`) },
    shades: alarms.map((alarm) => ({
      start: seconds(alarm.start) - (kind === "wind" ? SCADA_PERIOD : Math.min(series.step, 3600)),
      end: alarm.end ? seconds(alarm.end) : last,
      cause: alarm.cause,
      isChosen: alarm.id === chosen,
    })),
    tooltip: {
      title: (/** @type {Hovered[]} */ items) => (items.length ? moment(items[0].raw.x) : ""),
      label: (/** @type {Hovered} */ { dataset, raw }) =>
        `${dataset.label}: ${amount(raw.y, unit)}`,
    },
    options: { parsing: false, interaction: { mode: "nearest", axis: "x", intersect: false } },
  };
}

/** @param {Plot} plot */
function meansRemark({ series, readings }) {
  return (
    readings > 1.2 * series.time.length && remark(`Lines are means over ${duration(series.step)}.`)
  );
}

/**
 * @param {Plot} plot
 * @param {Alarm[]} alarms
 * @param {string | null} chosen an alarm's id, to outline
 */
export function powerOverTime(plot, alarms, chosen = null) {
  const at = (/** @type {string} */ name) => withGaps(plot.series, name);
  const draw = () =>
    overTime(plot, { alarms, chosen, unit: "kW", title: "Power", value: "power" }, [
      line("Actual", at("power"), "blue", {
        order: 1,
        pointRadius: plot.series.time.length < 30 ? 3 : 0,
        pointStyle: plot.series.time.length < 30 ? "circle" : "line",
      }),
      line("Expected", at("expected"), "ink", { order: 2, borderDash: [4, 3], borderWidth: 1.1 }),
      ...(plot.series.step <= LONGEST_MARKED_STEP
        ? band("Normal band", at("low"), at("high"))
        : []),
    ]);
  return [
    plotHolder("Actual and expected power over time, with the alarms shaded", plot, draw),
    meansRemark(plot),
  ];
}

/**
 * @param {Plot} plot
 * @param {Alarm[]} alarms
 * @param {string | null} chosen
 */
export function sunshineOverTime(plot, alarms, chosen = null) {
  const at = (/** @type {string} */ name) => withGaps(plot.series, name);
  const isMeasured = plot.series.dhi.some((value) => value !== null);
  const draw = () =>
    overTime(plot, { alarms, chosen, unit: "W/m²", title: "Irradiance", value: "dhi" }, [
      line("Global", at("ghi"), "ink", { borderWidth: 1.25 }),
      line(plot.measures_dni ? "Direct normal" : "Direct normal, estimated", at("dni"), "brown", {
        borderDash: [6, 3],
        borderWidth: 1.25,
      }),
      line(
        isMeasured ? "Diffuse" : "Diffuse, estimated",
        at(isMeasured ? "dhi" : "expected"),
        "blue",
        { borderWidth: 2.25 }
      ),
      ...(isMeasured
        ? [
            line("Diffuse, expected", at("expected"), "blue", {
              borderDash: [1.5, 2.5],
              borderWidth: 1.5,
            }),
          ]
        : []),
    ]);
  return [
    plotHolder(
      "Global, diffuse and direct irradiance over time, with the alarms shaded",
      plot,
      draw
    ),
    meansRemark(plot),
  ];
}
