/** A place to drop a file, which is sent as it is, with the flags that the reader may ask for. */
import { apiAddress, credentials, errorOf } from "./api.js";
import { h } from "./dom.js";
import { refresh } from "./live.js";

/** The file is kept, so that a question about it can be answered and the file sent again. */
const upload = { route: "", file: /** @type {File | null} */ (null), share: NaN, error: "" };

/**
 * Takes flags as the daemon's messages give them: --date-order dmy --column "power=Grid power".
 * @param {string} text
 */
function parseFlags(text) {
  const flags = ` ${text}`
    .split(/\s+--/)
    .slice(text.trim().startsWith("--") || !text.trim() ? 1 : 0);
  return flags.map((flag) => {
    const [, name, value] = /** @type {string[]} */ (/^\s*([^\s=]*)[\s=]*(.*?)\s*$/.exec(flag));
    return [name, value.replace(/"/g, "").replace(/^'(.*)'$/, "$1")];
  });
}

/**
 * @param {string} route
 * @param {HTMLFormElement} form
 * @param {(reply: string) => void} onSent
 */
function send(route, form, onSent) {
  const { file } = upload;
  if (!file || !isNaN(upload.share)) return;
  const query = new URLSearchParams({ file: file.name });
  for (const [name, value] of new FormData(form))
    if (typeof value === "string" && value.trim())
      for (const [key, text] of name === "flags" ? parseFlags(value) : [[name, value.trim()]])
        query.append(key, text);
  const request = new XMLHttpRequest();
  request.open("POST", apiAddress([route], query));
  for (const [name, value] of Object.entries({ "Content-Type": "text/csv", ...credentials() }))
    request.setRequestHeader(name, value);
  request.upload.onprogress = (event) => {
    upload.share = event.loaded / event.total;
    form.querySelectorAll("progress").forEach((bar) => (bar.value = upload.share));
  };
  request.onloadend = () => {
    const isSent = request.status >= 200 && request.status < 300;
    const why =
      request.status === 422
        ? "every row was rejected; `solvane inspect` shows why"
        : request.status
          ? errorOf(request.status, request.responseText).message
          : "the file could not be sent";
    Object.assign(upload, { share: NaN, error: isSent ? "" : why, file: isSent ? null : file });
    if (isSent) onSent(request.responseText);
    refresh();
  };
  Object.assign(upload, { route, share: 0, error: "" });
  request.send(file);
  refresh();
}

/**
 * @param {string} label
 * @param {string} name
 * @param {string} placeholder
 */
export function textBox(label, name, placeholder) {
  return h(
    "label.stacked",
    {},
    label,
    h("input", { name, placeholder, autocomplete: "off", spellcheck: "false" })
  );
}

/**
 * @param {string} route "jobs" or "readings"
 * @param {string} invitation
 * @param {Child} fields more than the asset and the flags
 * @param {(reply: string) => void} onSent
 */
export function dropZone(route, invitation, fields, onSent) {
  const formOf = (/** @type {Event} */ event) =>
    /** @type {HTMLFormElement} */ (event.currentTarget);
  const take = (/** @type {FileList | null} */ files, /** @type {HTMLFormElement} */ form) => {
    if (!files || !files.length) return;
    upload.file = files[0];
    send(route, form, onSent);
  };
  const handlers = {
    onsubmit: (/** @type {Event} */ event) => (
      event.preventDefault(),
      send(route, formOf(event), onSent)
    ),
    onchange: (/** @type {Event} */ event) => {
      const input = /** @type {HTMLInputElement} */ (event.target);
      take(input.files, formOf(event));
      if (input.type === "file") input.value = "";
    },
    ondragover: (/** @type {DragEvent} */ event) => (
      event.preventDefault(),
      formOf(event).classList.add("over")
    ),
    ondragleave: (/** @type {DragEvent} */ event) => formOf(event).classList.remove("over"),
    ondrop: (/** @type {DragEvent} */ event) => (
      event.preventDefault(),
      take(event.dataTransfer && event.dataTransfer.files, formOf(event))
    ),
  };
  const { file, error, share } =
    upload.route === route ? upload : { file: null, error: "", share: NaN };
  return h(
    "form.upload",
    handlers,
    h(
      "div.fields",
      {},
      textBox("Asset", "asset", "as the file says"),
      fields,
      textBox("Flags, if it asks", "flags", "--timezone Europe/Lisbon")
    ),
    h(
      "label.drop",
      {},
      h("input", { type: "file" }),
      h("strong", {}, invitation),
      h("span.aside", {}, "or choose one. CSV or JSON, as it was exported.")
    ),
    file &&
      !isNaN(share) &&
      h(
        "p.versus",
        { role: "status" },
        `Sending ${file.name}`,
        h("progress", { value: share, "aria-label": "Sent" })
      ),
    file &&
      error &&
      h(
        "div.failure",
        { role: "alert" },
        h("p", {}, `${file.name}: ${error}`),
        h("button", {}, "Send it again")
      )
  );
}
