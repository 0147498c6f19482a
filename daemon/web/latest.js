/** What an asset's newest reading can be trusted to say. */
import { seconds } from "./format.js";

const RECENT = 3 * 3600;

/** With no model to judge by, these keep out a logger's −9999 and 65535. In kW. */
const POSSIBLE_POWER = [-900, 50000];

/**
 * Without the value of a sensor that is at fault, or what was expected from it.
 * @param {Asset} asset
 * @returns {Partial<Reading>}
 */
export function soundLatest({ latest }) {
  /** @type {Partial<Reading>} */
  const sound = { ...latest };
  if (sound.sensor) Reflect.deleteProperty(sound, sound.sensor);
  if (sound.sensor === "wind_speed" || sound.sensor === "ghi") delete sound.expected;
  if (Number(sound.power) < POSSIBLE_POWER[0] || Number(sound.power) > POSSIBLE_POWER[1])
    delete sound.power;
  if (Number(sound.wind_speed) < 0) delete sound.wind_speed;
  return sound;
}

/**
 * Whether it is silent, or far behind the rest of the fleet, as an old history is.
 * @param {Asset} asset
 * @param {string | null} fleetNewest
 */
export function isUnheard({ state, newest, latest }, fleetNewest) {
  const patience = Math.max(RECENT, 3 * ((latest && latest.period) || 0));
  return (
    state === "silent" ||
    !newest ||
    !fleetNewest ||
    seconds(fleetNewest) - seconds(newest) > patience
  );
}
