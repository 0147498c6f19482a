/** How each state, cause and label is shown: by a word and a shape, and only then by a colour. */

/** @typedef {{name: string, colour: string, shape: string, meaning: string}} Look */

/** The gravest come first. A colour is a property of style.css. */
const LOOKS = new Map(
  [
    ["stop", "Stop", "red", "square", "No power in a good wind"],
    ["silent", "Silent", "ink", "ring", "No readings are coming"],
    ["curtailment", "Curtailment", "amber", "triangle", "Power is held under a cap"],
    ["icing", "Icing", "cyan", "star", "Power is short in a frost"],
    ["underperformance", "Underperformance", "purple", "down", "Power has been short for hours"],
    ["sensor_fault", "Sensor fault", "pink", "diamond", "A value is impossible or frozen"],
    ["tracker_fault", "Tracker fault", "amber", "triangle", "The diffuse sensor is not shaded"],
    [
      "overperformance",
      "Overperformance",
      "green",
      "plus",
      "Power has been over the curve for hours",
    ],
    ["missing_input", "Missing input", "ink", "ring", "Its readings lack a value"],
    ["outlier", "Outlier", "brown", "cross", "Far from the model, on its own"],
    ["behind", "Not current", "muted", "ring", "Its newest reading is far behind the fleet's"],
    ["no_model", "No model", "muted", "ring", ""],
    ["learning", "Learning", "blue", "ring", ""],
    ["retired", "Retired", "muted", "ring", ""],
    ["normal", "Normal", "green", "tick", ""],
    ["kept", "Normal", "blue", "dot", "Learned from"],
    ["estimate", "Estimate", "muted", "ring", ""],
    ["unjudged", "Not judged", "muted", "ring", ""],
    ["missing", "Missing", "muted", "ring", "A value is absent"],
    ["event", "Logged event", "purple", "down", "Within a logged stop or curtailment"],
    ["transition", "Transition", "green", "plus", "Next to a logged event"],
    ["plateau", "Plateau", "amber", "triangle", "Power is level while the wind moves"],
    ["noise", "Noise", "brown", "cross", "Too few rows near it"],
    ["iqr", "Outside the fences", "cyan", "star", "Far from the quartiles of its wind speed"],
    ["idle", "Idle", "ink", "ring", "Negative power, or power below cut-in"],
    ["low_sun", "Low sun", "muted", "ring", "Night, or a sun too low to measure"],
    ["enhanced", "Cloud edge", "cyan", "star", "Brighter than a clear sky"],
  ].map(([key, name, colour, shape, meaning]) => [key, { name, colour, shape, meaning }])
);

const GRAVITY = [...LOOKS.keys()];

/** An outline on a grid of 12, whether it is filled, and Chart.js's nearest point. */
const SHAPES = new Map(
  /** @type {[string, {path: string, isFilled?: boolean, pointStyle: string, rotation?: number}][]} */ ([
    ["square", { path: "M2 2h8v8H2z", isFilled: true, pointStyle: "rect" }],
    ["triangle", { path: "M6 2l4.5 8h-9z", isFilled: true, pointStyle: "triangle" }],
    ["down", { path: "M6 10l4.5-8h-9z", isFilled: true, pointStyle: "triangle", rotation: 180 }],
    ["diamond", { path: "M6 1.5l4.5 4.5-4.5 4.5-4.5-4.5z", isFilled: true, pointStyle: "rectRot" }],
    ["star", { path: "M6 1v10M1.7 3.5l8.6 5M1.7 8.5l8.6-5", pointStyle: "star" }],
    ["plus", { path: "M6 1.5v9M1.5 6h9", pointStyle: "cross" }],
    ["cross", { path: "M2.5 2.5l7 7M9.5 2.5l-7 7", pointStyle: "crossRot" }],
    ["ring", { path: "M2 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0", pointStyle: "circle" }],
    ["dot", { path: "M3 6a3 3 0 1 0 6 0a3 3 0 1 0-6 0", isFilled: true, pointStyle: "circle" }],
    ["tick", { path: "M1.5 6.5l3 3 6-7", pointStyle: "circle" }],
  ])
);

/**
 * @param {string} key
 * @returns {Look}
 */
export function lookOf(key) {
  return LOOKS.get(key) || { name: key, colour: "muted", shape: "ring", meaning: "" };
}

/** @param {string} key */
export function shapeOf(key) {
  return /** @type {NonNullable<ReturnType<typeof SHAPES.get>>} */ (SHAPES.get(lookOf(key).shape));
}

/**
 * Lower is graver.
 * @param {string} key
 */
export function gravity(key) {
  return GRAVITY.indexOf(key);
}

/** @param {string} key */
export function icon(key) {
  const space = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(space, "svg"),
    path = document.createElementNS(space, "path");
  svg.setAttribute("viewBox", "0 0 12 12");
  svg.setAttribute("aria-hidden", "true");
  svg.setAttribute("class", `icon ${lookOf(key).colour}${shapeOf(key).isFilled ? " filled" : ""}`);
  path.setAttribute("d", shapeOf(key).path);
  svg.append(path);
  return svg;
}
