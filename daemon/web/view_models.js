/** The models that the daemon has, and training a new one. */
import { getAll } from "./api.js";
import { h } from "./dom.js";
import { figure } from "./format.js";
import { card, heldOutError, remark, table } from "./parts.js";
import { linkTo, searchBox, shortList } from "./route.js";
import { jobCard, trainingCard } from "./training.js";

/** @param {Model} model */
function standing({ version, candidate, errors, provisional }) {
  const notes = [
    candidate && `version ${candidate} is not active`,
    provisional && "has not seen rated power",
  ];
  return [
    version ? `Version ${version}` : "None",
    h("span.aside", {}, notes.filter(Boolean).join("; ")),
    errors.map((error) => h("div.failure", {}, error)),
  ];
}

/**
 * @param {URLSearchParams} query
 * @param {About} about
 * @returns {Promise<PageView>}
 */
export async function modelsView(query, about) {
  const id = query.get("job");
  /** @type {[Page<Model>, Child]} */
  const [{ items }, job] = await Promise.all([getAll(["models"]), id ? jobCard(id) : null]);
  const own = items.filter((model) => !model.stock),
    { shown, more } = shortList(
      own,
      (model) => [model.name, ...(model.assets || [])].join(" "),
      query
    );
  const link = (/** @type {Model} */ model) =>
    h("a", { href: linkTo(["models", model.name]) }, model.name);
  /** @type {import("./parts.js").Column<Model>[]} */
  const columns = [
    ["Model", link, "name"],
    ["Serving", standing],
    [
      "For",
      (model) =>
        (model.assets || []).slice(0, 3).join(", ") +
        ((model.assets || []).length > 3 ? ", …" : ""),
      "minor",
    ],
    ["Family", (model) => model.family, "minor"],
    ["Held-out RMSE", heldOutError, "number"],
    ["Versions", (model) => figure(model.versions.length), "number minor"],
  ];
  const stock = items
    .filter((model) => model.stock)
    .map((model, place) => [place > 0 && ", ", link(model)]);
  return {
    title: "Models",
    content: [
      h("div.heading", {}, h("h1", {}, "Models")),
      about.stores
        ? trainingCard()
        : h(
            "p.notice",
            {},
            "This daemon has no state folder, so it cannot train. Use solvane fit."
          ),
      job,
      card(
        "Your models",
        own.length
          ? [
              h("div.corner", {}, searchBox("Find a model", query)),
              table(columns, shown, (model) => ({ "data-key": model.name })),
              more,
            ]
          : remark("None yet."),
        remark("Built in, for any solar station: ", stock, ".")
      ),
    ],
  };
}
