/** For a daemon that has tokens. */
import { h } from "./dom.js";
import { refresh } from "./live.js";
import { card, remark } from "./parts.js";
import { keepToken } from "./storage.js";

/** @param {Event} event */
function signIn(event) {
  event.preventDefault();
  const given = new FormData(/** @type {HTMLFormElement} */ (event.currentTarget));
  keepToken(String(given.get("token")).trim(), given.has("lasting"));
  refresh();
}

/**
 * @param {boolean} wasRefused
 * @returns {PageView}
 */
export function signInView(wasRefused) {
  const box = {
    name: "token",
    type: "password",
    autocomplete: "current-password",
    required: true,
    pattern: "\\s*[!-~]+\\s*",
    title: "A token has no spaces or accents",
    autofocus: true,
  };
  const form = h(
    "form",
    { onsubmit: signIn },
    h("label.stacked", {}, "Token", h("input", box)),
    h(
      "label",
      {},
      h("input", { type: "checkbox", name: "lasting" }),
      "Stay signed in on this device"
    ),
    wasRefused && h("p.failure", { role: "alert" }, "That token is unknown or revoked."),
    h("div.actions", {}, h("button.primary", {}, "Sign in"))
  );
  const help = remark(
    "An administrator makes a token with ",
    h("code", {}, "solvane token create NAME"),
    "."
  );
  return {
    title: "Sign in",
    content: h("div.sign-in", { "data-key": "sign-in" }, card("Sign in", form, help)),
  };
}
