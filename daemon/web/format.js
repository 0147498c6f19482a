/** Numbers with their units, and times on the plant's own clocks. Times are Unix seconds. */

export const DAY = 86400;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** @type {{name: string, offset: number, rules: Intl.DateTimeFormat | null}} */
const zone = { name: "UTC", offset: 0, rules: null };

/** @param {string} name as the daemon takes it: "Europe/Lisbon", "+03:00" or "UTC-3" */
export function useZone(name) {
  if (name === zone.name) return;
  const fixed = /^(?:UTC|GMT)? ?([+-])(\d\d?):?(\d\d)?$/i.exec(name);
  Object.assign(zone, { name, offset: 0, rules: null });
  if (fixed) {
    zone.offset = Number(fixed[1] + "1") * (3600 * Number(fixed[2]) + 60 * Number(fixed[3] || 0));
    return;
  }
  try {
    zone.rules = new Intl.DateTimeFormat("sv-SE", {
      timeZone: name,
      dateStyle: "short",
      timeStyle: "medium",
    });
  } catch (unknown) {
    zone.name = "UTC";
  }
}

export function zoneName() {
  return /^[+-]/.test(zone.name) ? `UTC${zone.name}` : zone.name;
}

/**
 * Seconds east of UTC.
 * @param {number} time
 */
export function offsetAt(time) {
  const whole = Math.floor(time);
  return zone.rules
    ? seconds(zone.rules.format(1000 * whole).replace(" ", "T") + "Z") - whole
    : zone.offset;
}

/** @param {string} text RFC 3339 */
export function seconds(text) {
  return Date.parse(text) / 1000;
}

/** @param {number} time */
export function rfc3339(time) {
  return new Date(1000 * Math.round(time)).toISOString().replace(".000", "");
}

/**
 * As "2024-03-01T10:20:00Z", but with the plant's own date and time.
 * @param {number} time
 */
export function onWall(time) {
  return rfc3339(time + offsetAt(time));
}

/**
 * The instant when the plant's clocks show that.
 * @param {number} wall
 */
export function fromWall(wall) {
  return wall - offsetAt(wall - offsetAt(wall));
}

/** @param {string} date "2024-03-01", or longer */
export function dayName(date) {
  return `${Number(date.slice(8, 10))} ${MONTHS[Number(date.slice(5, 7)) - 1]}`;
}

/** @param {string} date "2024-03", or longer */
export function monthName(date) {
  return `${MONTHS[Number(date.slice(5, 7)) - 1]} ${date.slice(0, 4)}`;
}

/** @param {number | string | null} time */
export function moment(time) {
  if (time === null) return "–";
  const wall = onWall(typeof time === "string" ? seconds(time) : time);
  return `${dayName(wall)} ${wall.slice(0, 4)}, ${wall.slice(11, 16)}`;
}

/**
 * @param {number | null | undefined} value
 * @param {number} decimals
 */
export function figure(value, decimals = 0) {
  if (typeof value !== "number" || !isFinite(value)) return "–";
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split(".");
  const sign = value < 0 && Number(value.toFixed(decimals)) ? "−" : "";
  return sign + whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
}

/**
 * @param {number | null | undefined} value
 * @param {string} unit
 * @param {number} decimals
 */
export function amount(value, unit, decimals = 0) {
  return typeof value === "number" && isFinite(value)
    ? `${figure(value, decimals)}\u00A0${unit}`
    : "–";
}

/**
 * @param {number | null | undefined} kilo
 * @param {string} unit "W" or "Wh"
 */
function scaled(kilo, unit) {
  const size = Math.abs(kilo || 0);
  if (size >= 1e6) return amount(Number(kilo) / 1e6, `G${unit}`, 2);
  return size >= 1e3
    ? amount(Number(kilo) / 1e3, `M${unit}`, size < 1e4 ? 2 : 1)
    : amount(kilo, `k${unit}`);
}

/** @param {number | null | undefined} kw */
export function power(kw) {
  return scaled(kw, "W");
}

/** @param {number | null | undefined} kwh */
export function energy(kwh) {
  return scaled(kwh, "Wh");
}

/** @param {number | null | undefined} share */
export function percent(share) {
  return typeof share === "number" && isFinite(share) ? `${figure(100 * share, 1)}%` : "–";
}

/** @param {number} span in seconds */
export function duration(span) {
  const minutes = Math.round(span / 60),
    hours = Math.round(span / 3600);
  if (minutes < 1) return amount(span, "s");
  if (minutes < 60) return amount(minutes, "min");
  if (minutes < 600)
    return (
      amount(Math.floor(minutes / 60), "h") +
      (minutes % 60 ? ` ${amount(minutes % 60, "min")}` : "")
    );
  return hours < 72 ? amount(hours, "h") : amount(span / DAY, "days");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}
