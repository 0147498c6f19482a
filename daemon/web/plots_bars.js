/** Plots of sums and shares: losses, histograms and the wind rose. */
import { axis, colour, line, plotHolder } from "./charts.js";
import { DAY, amount, dayName, figure, monthName, rfc3339, seconds } from "./format.js";
import { lookOf } from "./looks.js";

const MOST_DAILY_BARS = 100;
const COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");

/** Strokes on a tile of 8, so that bars differ without their colours. The first is plain. */
const HATCHES = [
  "",
  "M-2 10l12-12M-2 2l4-4M6 10l4-4",
  "M0 4h8",
  "M-2-2l12 12M6-2l4 4M-2 6l4 4",
  "M4 0v8M0 4h8",
];

/**
 * @param {string} ink
 * @param {number} place
 */
function hatched(ink, place) {
  const swatch = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
  const pen = /** @type {CanvasRenderingContext2D} */ (swatch.getContext("2d"));
  Object.assign(pen, { fillStyle: colour(ink), strokeStyle: colour("card", 0.8), lineWidth: 1.3 });
  pen.fillRect(0, 0, 8, 8);
  pen.stroke(new Path2D(HATCHES[place % HATCHES.length]));
  return {
    backgroundColor: pen.createPattern(swatch, "repeat"),
    pointStyle: "rect",
    borderWidth: 0,
    maxBarThickness: 56,
  };
}

/**
 * @param {string[]} labels
 * @param {Dataset[]} datasets
 * @param {{x: string, y: string, unit: string, isStacked?: boolean}} titles
 * @returns {Drawing}
 */
function bars(labels, datasets, { x, y, unit, isStacked = false }) {
  const across = axis(x, { type: "category", stacked: isStacked });
  return {
    type: "bar",
    labels,
    datasets,
    scales: {
      x: {
        ...across,
        grid: { ...across.grid, display: false },
        ticks: { ...across.ticks, maxTicksLimit: undefined, autoSkipPadding: 24 },
      },
      y: axis(`${y} (${unit})`, { stacked: isStacked, beginAtZero: true }),
    },
    tooltip: {
      title: (/** @type {Hovered[]} */ items) => (items.length ? items[0].label : ""),
      label: (/** @type {Hovered} */ { dataset, raw }) =>
        `${dataset.label}: ${amount(raw, unit, 2)}`,
    },
    legend: {
      labels: { boxWidth: 14, boxHeight: 14, color: colour("ink") },
      display: datasets.length > 0,
    },
    options: { interaction: { mode: "index", intersect: false } },
  };
}

/** @param {Losses} losses */
export function isByDay({ items }) {
  return (seconds(items[items.length - 1].day) - seconds(items[0].day)) / DAY < MOST_DAILY_BARS;
}

/**
 * By day, with the days that have no readings left empty; or by month.
 * @param {Losses} losses
 */
export function lossesOverTime(losses) {
  // A history that opens at midnight has one reading in the day before.
  const items = losses.items.filter(
      (item, place) => place || item.readings > 1 || item.lost_kwh > 0 || losses.items.length === 1
    ),
    first = seconds(items[0].day),
    last = seconds(items[items.length - 1].day);
  const isDaily = isByDay(losses),
    length = isDaily ? 10 : 7;
  const days = Array.from({ length: (last - first) / DAY + 1 }, (_, day) =>
    rfc3339(first + day * DAY)
  );
  const places = new Map(
    [...new Set(days.map((day) => day.slice(0, length)))].map((key, place) => [key, place])
  );
  const draw = () => {
    const datasets = Object.keys(losses.by_cause).map((cause, order) => {
      const data = new Array(places.size).fill(0);
      for (const item of items)
        data[Number(places.get(item.day.slice(0, length)))] += item.by_cause[cause] / 1000;
      return {
        label: lookOf(cause).name,
        data,
        ...hatched(lookOf(cause).colour, order),
        barPercentage: 1,
      };
    });
    const labels = [...places.keys()].map(isDaily ? dayName : monthName);
    const titles = { x: isDaily ? "Day" : "Month", y: "Energy lost", unit: "MWh", isStacked: true };
    return bars(
      labels,
      datasets.filter((dataset) => dataset.data.some((value) => value > 0)),
      titles
    );
  };
  return plotHolder(`Energy lost in each ${isDaily ? "day" : "month"}, by cause`, losses, draw);
}

/** @param {Month[]} months */
export function sunshineByMonth(months) {
  const parts = /** @type {const} */ ([
    ["Global", "ghi", "amber"],
    ["Diffuse", "dhi", "blue"],
    ["Direct normal", "dni", "brown"],
  ]);
  const draw = () =>
    bars(
      months.map((one) => monthName(one.month)),
      parts.map(([label, key, ink], place) => ({
        label,
        data: months.map((one) => one[key]),
        ...hatched(ink, place),
      })),
      { x: "Month", y: "Irradiation", unit: "kWh/m²" }
    );
  return plotHolder("Global, diffuse and direct irradiation in each month", months, draw);
}

/**
 * @param {{x: number, y: number}[]} data at the bins' middles, in percent
 * @param {string} title of the x axis
 * @param {Dataset[]} curves
 * @returns {Drawing}
 */
function histogram(data, title, curves) {
  const half = (data[1].x - data[0].x) / 2;
  const look = {
    backgroundColor: colour("blue", 0.55),
    barPercentage: 0.92,
    categoryPercentage: 1,
    pointStyle: "rect",
    order: 2,
  };
  const across = axis(title, {
    offset: false,
    min: data[0].x - half,
    max: data[data.length - 1].x + half,
  });
  return {
    type: "bar",
    datasets: [{ label: "Measured", data, ...look }, ...curves],
    scales: {
      x: { ...across, grid: { ...across.grid, offset: false } },
      y: axis("Share of readings (%)", { beginAtZero: true }),
    },
    tooltip: {
      label: (/** @type {Hovered} */ { dataset, raw }) =>
        `${dataset.label}: ${figure(raw.y, 1)}% around ${figure(raw.x, 1)}`,
    },
    legend: { display: curves.length > 0 },
  };
}

/** @param {Wind} wind with a fit */
export function windHistogram(wind) {
  const k = Number(wind.k),
    c = Number(wind.c),
    shares = [...(wind.histogram || []), 0];
  const density = Array.from({ length: 4 * shares.length }, (_, step) => {
    const x = (step + 1) / 4;
    return { x, y: 100 * (k / c) * (x / c) ** (k - 1) * Math.exp(-((x / c) ** k)) };
  });
  const name = `Weibull, k = ${figure(k, 2)}, c = ${figure(c, 2)} m/s`;
  const draw = () =>
    histogram(
      shares.map((share, bin) => ({ x: bin + 0.5, y: 100 * share })),
      "Wind speed (m/s)",
      [line(name, density, "ink", { order: 1 })]
    );
  return plotHolder(`The share of readings at each wind speed, with its fit: ${name}`, wind, draw);
}

/**
 * @param {Residuals} residuals
 * @param {string} unit
 */
export function residualHistogram(residuals, unit) {
  const middle = (residuals.histogram.length - 1) / 2;
  const data = residuals.histogram.map((share, bin) => ({
    x: (bin - middle) * residuals.width,
    y: 100 * share,
  }));
  return plotHolder("The share of readings at each residual", residuals, () =>
    histogram(data, `Measured less expected (${unit})`, [])
  );
}

/**
 * Each petal is drawn to the sum of the classes up to its own, the slowest on top.
 * @param {NonNullable<Wind["rose"]>} rose
 */
export function windRose(rose) {
  const upTo = (/** @type {number} */ last) =>
    COMPASS.map((_, sector) =>
      rose.slice(0, last + 1).reduce((sum, one) => sum + 100 * one.sectors[sector], 0)
    );
  const totals = upTo(rose.length - 1),
    longest = Math.max(...totals),
    commonest = COMPASS[totals.indexOf(longest)],
    stepSize = longest > 50 ? 20 : longest > 25 ? 10 : 5;
  const draw = () => {
    const datasets = rose.map(({ from }, place) => ({
      label:
        place + 1 < rose.length ? `${from} to ${rose[place + 1].from} m/s` : `${from} m/s and over`,
      data: upTo(place),
      backgroundColor: colour(`ramp${place + 1}`),
      borderColor: colour("card"),
      borderWidth: 0.75,
    }));
    const generateLabels = () =>
      datasets.map((one) => ({
        text: one.label,
        fillStyle: one.backgroundColor,
        fontColor: colour("ink"),
        lineWidth: 0,
      }));
    const r = {
      startAngle: -180 / COMPASS.length,
      max: stepSize * Math.ceil(longest / stepSize),
      grid: { color: colour("line") },
      ticks: {
        color: colour("muted"),
        backdropColor: colour("card", 0.8),
        z: 1,
        stepSize,
        callback: (/** @type {number} */ share) => `${share}%`,
      },
      pointLabels: {
        display: true,
        centerPointLabels: true,
        color: colour("ink"),
        font: { size: 12 },
        callback: (/** @type {string} */ name) => (name.length < 3 ? name : ""),
      },
    };
    return {
      type: "polarArea",
      labels: COMPASS,
      datasets,
      scales: { r },
      legend: { labels: { generateLabels, boxWidth: 14, boxHeight: 14 }, onClick: null },
      tooltip: {
        label: (/** @type {Hovered} */ { label, dataIndex }) =>
          `From ${label}: ${figure(totals[dataIndex], 1)}% of readings`,
      },
      options: { interaction: { mode: "nearest", intersect: true } },
    };
  };
  return plotHolder(
    `The share of readings from each direction, by speed. The commonest is ${commonest}.`,
    rose,
    draw
  );
}
