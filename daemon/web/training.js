/** Training from a file: the drop zone, the job's progress, and what came of it. */
import { get } from "./api.js";
import { h } from "./dom.js";
import { counted, figure } from "./format.js";
import { refreshSoon } from "./live.js";
import { card, cleaningTable, remark, table } from "./parts.js";
import { cleaningCloud } from "./plots_scatter.js";
import { linkTo, linkWith } from "./route.js";
import { dropZone, textBox } from "./upload.js";

const PICTURES_SHOWN = 4;

const pictured = { id: "", items: /** @type {Cleaning[]} */ ([]) };

export function trainingCard() {
  const position = [
    textBox("Latitude, for a station", "latitude", "as the file says"),
    textBox("Longitude", "longitude", "as the file says"),
  ];
  const follow = (/** @type {string} */ reply) =>
    (location.hash = linkWith({ job: JSON.parse(reply).id }));
  return card("Train a model", dropZone("jobs", "Drop a file of history here", position, follow));
}

/** @param {Trained} trained */
function outcome({ error, model, version, serving }) {
  if (error) return h("span.failure", {}, error);
  const link = h(
    "a",
    { href: linkTo(["models", model]) },
    serving ? `${model}, version ${version}` : "compare and activate it"
  );
  return serving ? ["Serving: ", link] : [`Version ${version} is not serving yet: `, link];
}

/** @param {Job} job one that is over */
async function results(job) {
  if (pictured.id !== job.id) {
    /** @type {Page<Cleaning>} */
    const { items } = await get(["jobs", job.id, "cleaning"]);
    Object.assign(pictured, { id: job.id, items });
  }
  /** @type {import("./parts.js").Column<Trained>[]} */
  const columns = [
    ["Asset", (one) => one.asset, "name"],
    ["Result", outcome],
    ["Family", (one) => one.family, "minor"],
    [
      "Rows used",
      (one) => !one.error && `${figure(one.rows_used)} of ${figure(one.rows)}`,
      "number minor",
    ],
  ];
  const pictures = pictured.items
    .slice(0, PICTURES_SHOWN)
    .map(({ asset, kind, labels }) => [
      h("h3", {}, `What cleaning removed from ${asset}`),
      h("div.pair", {}, cleaningCloud(kind, labels), cleaningTable(labels)),
    ]);
  return [
    job.models && job.models.length
      ? table(columns, job.models)
      : h("p.failure", { role: "alert" }, job.error),
    job.took && remark(`Took ${job.took}.`),
    Boolean(job.skipped) &&
      h(
        "p.notice",
        {},
        `${counted(Number(job.skipped), "row")} skipped, the first because ${job.skipped_because}.`
      ),
    pictures,
  ];
}

/** @param {string} id */
export async function jobCard(id) {
  /** @type {Job | Error} */
  const job = await get(["jobs", id]).then(
    (reply) => /** @type {Job} */ (reply),
    (error) => error
  );
  if (job instanceof Error) return card("Training", remark(`${job.message}.`));
  if (job.status === "done" || job.status === "failed")
    return card(job.status === "done" ? "Trained" : "Training failed", await results(job));
  refreshSoon(400);
  const doing =
    job.status === "queued"
      ? "Waiting for an earlier job"
      : `Cleaning and fitting: ${figure(100 * job.progress)}%`;
  return card(
    "Training",
    h(
      "p.versus",
      { role: "status" },
      doing,
      h("progress", { value: job.progress, "aria-label": "Trained" })
    )
  );
}
