/** What a daemon with no readings shows. */
import { h } from "./dom.js";
import { card, remark } from "./parts.js";
import { linkTo } from "./route.js";
import { dropZone } from "./upload.js";

/** @param {string} text */
function command(text) {
  return h("pre", {}, h("code", {}, text));
}

/**
 * @param {About} about
 * @returns {PageView}
 */
export function welcomeView(about) {
  const root = new URL(".", location.href).href.replace(/\/$/, "");
  if (!about.stores)
    return {
      title: "No state",
      content: card(
        "This daemon stores nothing",
        h(
          "p",
          {},
          "It only scores. To watch a plant, start it with a folder for its readings and alarms:"
        ),
        command("solvane serve --models m --state state")
      ),
    };
  const header = about.token ? ` \\\n  -H "Authorization: Bearer $SOLVANE_TOKEN"` : "";
  const reading = `{"asset":"Trial","time":'$(date +%s)',"wind_speed":8.2,"power":612}`;
  return {
    title: "Getting started",
    content: [
      h(
        "div.heading",
        {},
        h(
          "div",
          {},
          h("h1", {}, "No readings yet"),
          remark("This page becomes the fleet when the first one arrives.")
        )
      ),
      h(
        "div.pair",
        {},
        card(
          "Send a reading",
          h("p", {}, "From a SCADA gateway, or by hand:"),
          command(`curl ${root}/api/v1/readings${header} \\\n  -d '${reading}'`),
          h(
            "p",
            {},
            "A new turbine needs no set-up. It is judged once it has run normally for 180 hours, or at once if you ",
            h("a", { href: linkTo(["models"]) }, "train its model from a file"),
            " first."
          ),
          h(
            "p",
            {},
            "To look around a simulated farm instead, run ",
            h("code", {}, "solvane demo"),
            "."
          )
        ),
        card(
          "Send a file",
          remark(
            "Only readings that come after a model are judged, so for a look at the past, ",
            h("a", { href: linkTo(["models"]) }, "train first"),
            "."
          ),
          dropZone("readings", "Drop a file of readings here", null, () => {}),
          command(`solvane push history.csv --asset T1 --url ${root}`)
        )
      ),
    ],
  };
}
