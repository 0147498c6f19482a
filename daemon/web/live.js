/**
 * Keeps the page fresh. An alarm comes by the event stream and shows at once. The rest is asked for
 * every few seconds, as a large fleet's verdicts would be too many to follow one by one.
 */
import { apiAddress, credentials } from "./api.js";

const SHORTEST_REST_MS = 2500;
const REST_TO_WORK = 6;

/** @type {{work: () => Promise<unknown>, timer: number, isBusy: boolean, isDue: boolean, soon: number, stream: AbortController | null}} */
const loop = { work: async () => {}, timer: 0, isBusy: false, isDue: false, soon: 0, stream: null };

/** Runs the work now, or once more when the run under way is over. */
export async function refresh() {
  loop.isDue = loop.isBusy;
  if (loop.isBusy) return;
  clearTimeout(loop.timer);
  loop.isBusy = true;
  const start = performance.now();
  try {
    await loop.work();
  } finally {
    const rest =
      loop.soon ||
      Math.min(Math.max(SHORTEST_REST_MS, REST_TO_WORK * (performance.now() - start)), 20000);
    const timer = loop.isDue || !document.hidden ? setTimeout(refresh, loop.isDue ? 0 : rest) : 0;
    Object.assign(loop, { isBusy: false, soon: 0, timer });
  }
}

/**
 * For a view that shows progress.
 * @param {number} milliseconds
 */
export function refreshSoon(milliseconds) {
  loop.soon = milliseconds;
}

export function stopListening() {
  if (loop.stream) loop.stream.abort();
  loop.stream = null;
}

/**
 * Calls back for each alarm, and when the stream breaks. EventSource would need the token in the URL.
 * @param {AbortSignal} signal
 * @param {() => void} onNews
 */
async function readAlarms(signal, onNews) {
  const url = apiAddress(["stream"], { only: "alarms" });
  const reply = await fetch(url, { headers: credentials(), cache: "no-store", signal });
  if (!reply.ok || !reply.body) return;
  const reader = reply.body.getReader();
  try {
    for (let part; !(part = await reader.read()).done; )
      if (new TextDecoder().decode(part.value).includes("{")) onNews();
  } finally {
    if (!signal.aborted) onNews();
  }
}

/** Call it after each success. A browser allows a host only six connections, so a hidden tab keeps none. */
export function listen() {
  if (loop.stream || document.hidden) return;
  let gathering = 0;
  // A backfill raises alarms by the hundred.
  const gather = () => {
    gathering = gathering || setTimeout(() => ((gathering = 0), refresh()), 250);
  };
  const stream = (loop.stream = new AbortController());
  const onEnd = () => loop.stream === stream && stopListening();
  readAlarms(stream.signal, gather).then(onEnd, onEnd);
}

/** @param {() => Promise<unknown>} work */
export function keepFresh(work) {
  loop.work = work;
  document.addEventListener("visibilitychange", () =>
    document.hidden ? stopListening() : refresh()
  );
  window.addEventListener("hashchange", refresh);
  refresh();
}
