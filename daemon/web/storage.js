/** What the page keeps in the browser: the theme, and the token. */

const TOKEN = "solvane-token";

/** A kiosk's browser may forbid storage, so this copy serves until a reload. */
const held = { token: stored(() => sessionStorage.getItem(TOKEN) || localStorage.getItem(TOKEN)) };

/**
 * @template Result
 * @param {() => Result} use
 */
export function stored(use) {
  try {
    return use();
  } catch (forbidden) {
    return null;
  }
}

export function token() {
  return held.token;
}

/**
 * @param {string | null} secret null signs out
 * @param {boolean} isLasting kept after the tab is closed
 */
export function keepToken(secret, isLasting = false) {
  held.token = secret;
  stored(() => {
    sessionStorage.removeItem(TOKEN);
    localStorage.removeItem(TOKEN);
    if (secret) (isLasting ? localStorage : sessionStorage).setItem(TOKEN, secret);
  });
}
