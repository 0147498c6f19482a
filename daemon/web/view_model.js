/** One model: its versions, two of them overlaid, and which one serves. */
import { get, getText, post } from "./api.js";
import { h, saveFile } from "./dom.js";
import { figure, power } from "./format.js";
import { refresh } from "./live.js";
import { icon } from "./looks.js";
import { card, heldOutError, remark, table } from "./parts.js";
import { curveBasis, curveOverlay } from "./plots_scatter.js";
import { adjust, valueOf } from "./route.js";

const failure = { model: "", message: "" };

/**
 * The newest is served by unpinning, so that one which `solvane fit` adds later serves too.
 * @param {Model} model
 * @param {number} version
 */
async function serve(model, version) {
  const newest = version === model.versions[0];
  const error = await post(["models", model.name, "activate"], {
    version: newest ? null : version,
  }).then(
    () => null,
    (refusal) => refusal
  );
  Object.assign(failure, {
    model: model.name,
    message: error ? `Nothing was changed: ${error.message}.` : "",
  });
  refresh();
}

/**
 * @param {Model} model
 * @param {Version} one
 */
function action(model, { version, serving }) {
  if (serving) return h("strong.badge", {}, icon("normal"), "Serving");
  const verb = version > Number(model.version) ? "Activate" : "Roll back";
  return h(
    "button",
    {
      type: "button",
      "aria-label": `${verb}: version ${version}`,
      onclick: () => serve(model, version),
    },
    verb
  );
}

/**
 * @param {Model} model
 * @param {Version[]} versions
 */
function versionTable(model, versions) {
  const marks = (/** @type {Version} */ { training, provisional }) =>
    [
      training && training.simulated && "simulated",
      training && training.automatic && "automatic",
      provisional && "provisional",
    ]
      .filter(Boolean)
      .join(", ");
  const download = (/** @type {Version} */ { version }) => {
    const onclick = (/** @type {Event} */ { target }) =>
      getText(["models", model.name], { version }).then(
        (text) => saveFile(`${model.name}-${version}.json`, text),
        () => Object.assign(target || {}, { textContent: "Failed" })
      );
    return h(
      "button.quiet",
      { type: "button", onclick, "aria-label": `Download version ${version}` },
      "Download"
    );
  };
  /** @type {import("./parts.js").Column<Version>[]} */
  const columns = [
    ["Version", (one) => [one.version, h("span.aside", {}, marks(one))]],
    ["Held-out RMSE", heldOutError, "number"],
    ["Family", (one) => one.family, "minor"],
    ["Inputs", (one) => one.inputs.join(", ").replace(/_/g, " "), "minor"],
    ["Rated", (one) => power(one.turbine && one.turbine.rated_power_kw), "number minor"],
    [
      "Rows used",
      ({ training }) =>
        training && training.rows
          ? `${figure(training.rows_used)} of ${figure(training.rows)}`
          : "–",
      "number minor",
    ],
    ["File", download, "minor"],
    ["State", (one) => action(model, one), "response"],
  ];
  return table(
    columns.filter(([title]) => title !== "Rated" || model.kind === "wind"),
    versions,
    (one) => ({ "data-key": one.version })
  );
}

/**
 * @param {string} name
 * @param {Version[]} versions newest first
 * @param {URLSearchParams} query
 */
function overlay(name, versions, query) {
  const named = (/** @type {string} */ key) =>
    versions.find((one) => String(one.version) === query.get(key));
  const first = named("a") || versions.find((one) => one.serving) || versions[0];
  const others = versions.filter((one) => one !== first && one.kind === first.kind);
  const second = others.find((one) => one === named("b")) || others[0];
  const box = (
    /** @type {string} */ label,
    /** @type {string} */ key,
    /** @type {Version[]} */ choices,
    /** @type {Version} */ chosen
  ) =>
    h(
      "label",
      {},
      label,
      h(
        "select",
        { name: key, onchange: (/** @type {Event} */ event) => adjust({ [key]: valueOf(event) }) },
        choices.map((one) =>
          h(
            "option",
            { value: one.version, selected: one === chosen, "data-key": one.version },
            `Version ${one.version}`
          )
        )
      )
    );
  return card(
    second ? "Two versions compared" : "Its curve",
    second &&
      h(
        "div.controls.filters",
        {},
        box("Solid", "a", versions, first),
        box("Dashed", "b", others, second)
      ),
    curveOverlay(second ? [first, second] : [first], name),
    remark(curveBasis(first.kind))
  );
}

/**
 * @param {string} name
 * @param {URLSearchParams} query
 * @returns {Promise<PageView>}
 */
export async function modelView(name, query) {
  /** @type {Page<Version> & {model: Model}} */
  const { items, model } = await get(["models", name, "versions"]);
  const assets =
    model.assets && model.assets.length ? `For ${model.assets.slice(0, 20).join(", ")}.` : "";
  return {
    title: `Model ${name}`,
    content: [
      h(
        "div.heading",
        {},
        h(
          "div",
          {},
          h("h1", {}, `Model ${name}`),
          remark(model.stock ? "Built in. Name it as a reading's model." : assets)
        )
      ),
      [...model.errors, failure.model === name && failure.message]
        .filter(Boolean)
        .map((text) => h("p.notice.alert", { role: "alert" }, text)),
      card(
        "Versions",
        versionTable(model, items),
        remark(
          "Each version's held-out error is on its own history, so only those of one history compare fairly."
        )
      ),
      items.length > 0 && overlay(name, items, query),
    ],
  };
}
