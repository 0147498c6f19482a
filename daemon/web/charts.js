/** What every plot shares: its place in the page, its colours, its axes and its updates. */
import { h } from "./dom.js";
import { figure } from "./format.js";
import { lookOf, shapeOf } from "./looks.js";

/** @typedef {HTMLElement & {draw: () => Drawing, stamp: unknown, drawn?: unknown, chart?: Chart}} Holder */

/**
 * @param {string} name of a colour in style.css
 * @param {number} opacity
 */
export function colour(name, opacity = 1) {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  return opacity < 1
    ? hex +
        Math.round(256 * opacity)
          .toString(16)
          .padStart(2, "0")
    : hex;
}

/**
 * A place for a plot, which drawPlots() fills.
 * @param {string} description for those who cannot see it
 * @param {unknown} stamp it is drawn again only when this changes
 * @param {() => Drawing} draw
 */
export function plotHolder(description, stamp, draw) {
  return Object.assign(h("div.canvas", { role: "img", "aria-label": description }), {
    draw,
    stamp,
  });
}

/**
 * Chart.js's own labels would load the browser's locale data, which takes longer than a plot.
 * @param {number} value
 * @param {number} _
 * @param {{value: number}[]} ticks
 */
function tickLabel(value, _, ticks) {
  const step = ticks.length > 1 ? ticks[1].value - ticks[0].value : 1;
  return figure(value, Math.min(Math.max(Math.ceil(-Math.log10(step) - 1e-6), 0), 6));
}

/**
 * @param {string} title with its unit
 * @param {Record<string, unknown>} more
 */
export function axis(title, more = {}) {
  const labels = more.type === "category" ? {} : { callback: tickLabel };
  return {
    type: "linear",
    title: { display: true, text: title, color: colour("muted") },
    grid: { color: colour("grid"), borderColor: colour("line"), tickLength: 6 },
    ticks: {
      color: colour("muted"),
      maxTicksLimit: 9,
      includeBounds: false,
      maxRotation: 0,
      ...labels,
    },
    ...more,
  };
}

/**
 * An axis that hugs the data, so that an idling turbine's −5 kW does not open a whole step below zero.
 * @param {string} title
 */
export function snugAxis(title) {
  const afterDataLimits = (/** @type {Scale} */ scale) => {
    const low = Math.min(scale.min || 0, 0),
      high = Math.max(scale.max || 0, 1),
      margin = 0.03 * (high - low);
    Object.assign(scale, { min: low < 0 ? low - margin : 0, max: high + margin });
  };
  const afterBuildTicks = (/** @type {Scale} */ scale) => {
    const rough = (scale.max - scale.min) / 8,
      decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) || 10);
    const first = Math.ceil(scale.min / step),
      length = Math.floor(scale.max / step) - first + 1;
    scale.ticks = Array.from({ length }, (_, count) => ({ value: (first + count) * step }));
  };
  return axis(title, { bounds: "data", afterDataLimits, afterBuildTicks });
}

/**
 * The settings that give a dataset's points the shape and colour of a cause.
 * @param {string} key
 * @param {number} pointRadius
 */
export function markers(key, pointRadius) {
  const { pointStyle, rotation, isFilled } = shapeOf(key);
  const ink = colour(lookOf(key).colour, 0.8);
  return {
    pointStyle,
    rotation,
    pointRadius: isFilled ? pointRadius : 1.4 * pointRadius,
    showLine: false,
    backgroundColor: isFilled ? ink : "transparent",
    borderColor: ink,
    pointBorderWidth: isFilled ? 0 : 1,
  };
}

/**
 * @param {string} label
 * @param {unknown[]} data
 * @param {string} ink
 * @param {Record<string, unknown>} more
 * @returns {Dataset}
 */
export function line(label, data, ink, more = {}) {
  const look = {
    borderColor: colour(ink),
    backgroundColor: colour(ink),
    borderWidth: 1.75,
    borderJoinStyle: "round",
    pointBorderWidth: 2,
  };
  return { type: "line", label, data, pointRadius: 0, pointStyle: "line", ...look, ...more };
}

/**
 * The two edges of a filled band. A label that starts with "_" stays out of the legend.
 * @param {string} label
 * @param {unknown[]} low
 * @param {unknown[]} high
 * @param {Record<string, unknown>} more
 */
export function band(label, low, high, more = {}) {
  const edge = {
    borderWidth: 0,
    pointBorderWidth: 0,
    backgroundColor: colour("ink", 0.15),
    order: 9,
    pointHitRadius: 0,
    ...more,
  };
  return [
    line("_low", low, "ink", edge),
    line(label, high, "ink", { ...edge, fill: "-1", pointStyle: "rect" }),
  ];
}

/**
 * @param {Numbers} xs
 * @param {Numbers} ys
 */
export function pairs(xs, ys) {
  return xs.map((x, row) => ({ x, y: ys[row] }));
}

/**
 * Shades each alarm's time, and marks it at the top with its shape and, given room, its name.
 * @param {Chart} chart
 * @param {Shade[]} shades
 */
function drawShades(chart, shades) {
  const { ctx: pen, chartArea: area } = chart;
  const spans = shades.map((shade) => {
    const left = Math.max(chart.scales.x.getPixelForValue(shade.start), area.left);
    const right = Math.min(chart.scales.x.getPixelForValue(shade.end), area.right);
    return { ...shade, left, width: right - left };
  });
  pen.save();
  for (const { cause, isChosen, left, width } of spans.filter((span) => span.width >= 0)) {
    const look = lookOf(cause),
      ink = colour(look.colour);
    const isNamed = width > pen.measureText(look.name).width + 24;
    pen.fillStyle = colour(look.colour, width < 3 ? 0.4 : 0.16);
    pen.fillRect(left, area.top, Math.max(width, 1), area.bottom - area.top);
    Object.assign(pen, {
      fillStyle: ink,
      strokeStyle: ink,
      lineWidth: 1.5,
      textBaseline: "middle",
      textAlign: "left",
    });
    if (isChosen) pen.strokeRect(left, area.top, Math.max(width, 1), area.bottom - area.top);
    Chart.helpers.drawPoint(
      pen,
      { ...shapeOf(cause), radius: 3.5, borderWidth: 1 },
      left + (isNamed ? 5 : width / 2),
      area.top - 7
    );
    pen.fillStyle = colour("ink");
    if (isNamed) pen.fillText(look.name, left + 13, area.top - 7);
  }
  pen.restore();
}

/**
 * @param {Drawing} drawing
 * @param {boolean} isNarrow
 */
function optionsOf(drawing, isNarrow) {
  const isShown = (/** @type {{text: string}} */ item) => !item.text.startsWith("_");
  // In the datasets' own order, and with each line's dashes.
  const generateLabels = (/** @type {Chart} */ chart) =>
    /** @type {{datasetIndex: number}[]} */ (
      Chart.defaults.plugins.legend.labels.generateLabels(chart)
    )
      .map((item) => ({ ...item, lineDash: chart.data.datasets[item.datasetIndex].borderDash }))
      .sort((a, b) => a.datasetIndex - b.datasetIndex);
  const labels = {
    generateLabels,
    usePointStyle: true,
    boxWidth: 12,
    boxHeight: 9,
    padding: isNarrow ? 9 : 14,
    color: colour("ink"),
    filter: isShown,
  };
  const label = (/** @type {Hovered} */ { dataset, raw }) =>
    `${dataset.label}: ${figure(raw.x, 2)}, ${figure(raw.y, 2)}`;
  return {
    animation: false,
    maintainAspectRatio: false,
    locale: "en",
    layout: { padding: { top: drawing.shades ? 16 : 4 } },
    interaction: { mode: "nearest", intersect: false },
    scales: drawing.scales,
    plugins: {
      legend: { position: "bottom", labels, ...drawing.legend },
      tooltip: {
        usePointStyle: true,
        filter: (/** @type {Hovered} */ item) =>
          !item.dataset.fill && !item.dataset.label.startsWith("_"),
        callbacks: { title: () => "", label, ...drawing.tooltip },
      },
    },
    ...drawing.options,
  };
}

/** @param {Holder} holder */
function drawInto(holder) {
  const drawing = holder.draw(),
    options = optionsOf(drawing, holder.clientWidth < 480),
    old = holder.chart;
  const data = { labels: drawing.labels, datasets: drawing.datasets };
  if (old) {
    const hidden = old.data.datasets
      .filter((_, index) => !old.isDatasetVisible(index))
      .map((one) => one.label);
    data.datasets.forEach((dataset) => (dataset.hidden = hidden.includes(dataset.label)));
    Object.assign(Object.assign(old, { shades: drawing.shades }), { data, options }).update("none");
    return;
  }
  const shading = {
    id: "shading",
    beforeInit: (/** @type {Chart} */ chart) => Object.assign(chart, { shades: drawing.shades }),
    beforeDatasetsDraw: (/** @type {Chart & {shades?: Shade[]}} */ chart) =>
      chart.shades && drawShades(chart, chart.shades),
  };
  const canvas = holder.appendChild(document.createElement("canvas"));
  holder.chart = new Chart(canvas, { type: drawing.type, data, options, plugins: [shading] });
}

/**
 * Draws the plots that are new or out of date, and lets go of those that have left the page.
 * @param {boolean} isForced as after a change of theme
 */
export function drawPlots(isForced = false) {
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  for (const chart of Object.values(Chart.instances))
    if (!chart.canvas.isConnected) chart.destroy();
  for (const holder of /** @type {NodeListOf<Holder>} */ (document.querySelectorAll(".canvas"))) {
    if (holder.chart && holder.drawn === holder.stamp && !isForced) continue;
    drawInto(holder);
    holder.drawn = holder.stamp;
  }
}
