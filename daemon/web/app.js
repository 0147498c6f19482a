/** The dashboard's frame: which view is shown, the state of the connection, and the theme. */
import { Refusal, Unauthorized, Unreachable, get } from "./api.js";
import { drawPlots } from "./charts.js";
import { byId, h, patch } from "./dom.js";
import { moment, useZone } from "./format.js";
import { keepFresh, listen, refresh, stopListening } from "./live.js";
import { icon } from "./looks.js";
import { card } from "./parts.js";
import { currentRoute } from "./route.js";
import { keepToken, stored, token } from "./storage.js";
import { alarmsView } from "./view_alarms.js";
import { assetView } from "./view_asset.js";
import { fleetView } from "./view_fleet.js";
import { modelView } from "./view_model.js";
import { modelsView } from "./view_models.js";
import { signInView } from "./view_sign_in.js";
import { welcomeView } from "./view_welcome.js";

/** @type {{path: string | null, at: number | null, isSimulated: boolean}} */
const shown = { path: null, at: null, isSimulated: false };

const lock = { isOn: "locked" in document.body.dataset, wasRefused: false };

/**
 * @param {Route} route
 * @param {About} about
 * @param {(view: PageView) => void} showPart for a view that comes in pieces
 * @returns {Promise<PageView>}
 */
async function viewOf({ path, query }, about, showPart) {
  const [section, name] = path;
  if (section === "models") return name ? modelView(name, query) : modelsView(query, about);
  if (!about.stores || (!section && !about.assets)) return welcomeView(about);
  if (section === "alarms") return alarmsView(query, about);
  if (section === "assets" && name) return assetView(name, query, showPart);
  if (section) throw new Refusal("there is no such page");
  return fleetView(query, about);
}

/** @param {Refusal} refusal */
function refusalView({ message }) {
  const content = card(
    "This cannot be shown",
    h("p", { role: "alert" }, `The daemon says: ${message}.`),
    h("a", { href: "#/" }, "Back to the fleet")
  );
  return { title: "Not shown", content };
}

/** @param {boolean} isConnected */
function showConnection(isConnected) {
  document.body.classList.toggle("stale", !isConnected);
  patch(byId("connection"), [
    icon(isConnected ? "normal" : "stop"),
    isConnected ? "Live" : "Offline",
  ]);
  const age = shown.at ? ` What you see is from ${moment(shown.at)}.` : "";
  patch(byId("banners"), [
    !isConnected &&
      h(
        "p.notice.alert",
        { role: "alert", "data-key": "lost" },
        `The connection to the daemon is lost; trying again.${age}`
      ),
    shown.isSimulated &&
      h("p.notice", {}, "Simulated data: this daemon serves models of a made-up farm."),
  ]);
}

/**
 * @param {Route} route
 * @param {PageView} view
 */
function show({ path }, view) {
  const main = byId("view"),
    isNew = path.join("/") !== shown.path;
  if (isNew) patch(main, null);
  const cell = document.activeElement && document.activeElement.closest("td");
  patch(main, view.content);
  // A button that has done its work is gone, and the keyboard keeps its place.
  if (cell && cell.isConnected && document.activeElement === document.body)
    Object.assign(cell, { tabIndex: -1 }).focus();
  document.title = `${view.title} · Solvane`;
  const section = path[0] === "alarms" || path[0] === "models" ? path[0] : "";
  for (const link of document.querySelectorAll(".top nav a"))
    link.setAttribute(
      "aria-current",
      link.getAttribute("href") === `#/${section}` ? "page" : "false"
    );
  if (isNew && shown.path !== null) {
    main.focus({ preventScroll: true });
    window.scrollTo(0, 0);
  }
  Object.assign(shown, { path: path.join("/"), at: Date.now() / 1000 });
  drawPlots();
}

/** @param {boolean} wasRefused */
function signOut(wasRefused) {
  Object.assign(lock, { isOn: true, wasRefused });
  keepToken(null);
  stopListening();
}

function showSignIn() {
  byId("sign-out").hidden = true;
  shown.isSimulated = false;
  showConnection(true);
  patch(byId("connection"), null);
  show({ path: ["sign-in"], query: new URLSearchParams() }, signInView(lock.wasRefused));
  byId("view").dataset.shows = location.hash;
}

async function update() {
  if (lock.isOn && !token()) return showSignIn();
  const link = location.hash,
    route = currentRoute();
  // A view that is already there stays until its successor is whole.
  const isNew = route.path.join("/") !== shown.path;
  const showPart = (/** @type {PageView} */ part) =>
    isNew && link === location.hash && show(route, part);
  /** @type {PageView} */
  let view;
  try {
    /** @type {About} */
    const about = await get(["about"]);
    useZone(about.timezone);
    Object.assign(shown, { isSimulated: about.simulated });
    Object.assign(byId("sign-out"), {
      hidden: !about.token,
      title: `Signed in as ${about.token} (${about.role})`,
    });
    if (about.stores) listen();
    view = await viewOf(route, about, showPart);
  } catch (error) {
    if (error instanceof Unreachable) return showConnection(false);
    if (error instanceof Unauthorized) {
      signOut(!!token());
      return showSignIn();
    }
    if (!(error instanceof Refusal)) throw error;
    view = refusalView(error);
  }
  if (lock.isOn && !token()) return;
  showConnection(true);
  if (link !== location.hash) return;
  show(route, view);
  byId("view").dataset.shows = link;
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/** A choice that matches the system's is forgotten, so that the page follows the system again. */
function applyTheme(chosen = stored(() => localStorage.getItem("solvane-theme"))) {
  const system = prefersDark.matches ? "dark" : "light",
    theme = chosen || system;
  const other = theme === "dark" ? "light" : "dark";
  stored(() =>
    theme === system
      ? localStorage.removeItem("solvane-theme")
      : localStorage.setItem("solvane-theme", theme)
  );
  document.documentElement.dataset.theme = theme;
  Object.assign(byId("theme"), {
    textContent: other === "dark" ? "Dark" : "Light",
    title: `Change to the ${other} theme`,
    onclick: () => applyTheme(other),
  });
  drawPlots(true);
}

byId("sign-out").onclick = () => {
  signOut(false);
  refresh();
};
prefersDark.addEventListener("change", () => applyTheme());
applyTheme();
keepFresh(update);
