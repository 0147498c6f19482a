/** The daemon's public API. Its address is relative, so the page works under a proxy's prefix. */
import { token } from "./storage.js";

const PATIENCE_MS = 30000;
const LARGEST_PAGE = 1000;

/** The daemon answered, and said no. */
export class Refusal extends Error {}

/** It wants a token, or another one. */
export class Unauthorized extends Refusal {}

/** It did not answer, or a proxy did in its place. */
export class Unreachable extends Error {}

/**
 * @param {string[]} path
 * @param {Query | URLSearchParams} query empty values are left out, unless they are in a list
 */
export function address(path, query = {}) {
  const given =
    query instanceof URLSearchParams
      ? [...query]
      : Object.entries(query).filter(([, value]) => value);
  const text = given
    .map((pair) => pair.map((part) => encodeURIComponent(String(part))).join("="))
    .join("&");
  return path.map(encodeURIComponent).join("/") + (text ? `?${text}` : "");
}

/**
 * @param {string[]} path
 * @param {Query | URLSearchParams} [query]
 */
export function apiAddress(path, query) {
  return address(["api", "v1", ...path], query);
}

/** @returns {Record<string, string>} */
export function credentials() {
  return token() ? { Authorization: `Bearer ${token()}` } : {};
}

/**
 * @param {number} status
 * @param {string} text
 */
export function errorOf(status, text) {
  try {
    const { error, code } = JSON.parse(text);
    if (code === "unauthorized") return new Unauthorized(error);
    return code === "stopping" ? new Unreachable(error) : new Refusal(error);
  } catch (notJson) {
    return new Unreachable(`the server answered ${status}`);
  }
}

/**
 * @param {string} url
 * @param {RequestInit} request
 */
async function callForText(url, request) {
  const control = new AbortController(),
    timer = setTimeout(() => control.abort(), PATIENCE_MS);
  try {
    const reply = await fetch(url, {
      ...request,
      headers: { ...request.headers, ...credentials() },
      cache: "no-store",
      signal: control.signal,
    });
    const text = await reply.text();
    if (!reply.ok) throw errorOf(reply.status, text);
    return text;
  } catch (error) {
    throw error instanceof Refusal ? error : new Unreachable("the daemon cannot be reached");
  } finally {
    clearTimeout(timer);
  }
}

/**
 * @param {string} url
 * @param {RequestInit} request
 */
async function call(url, request) {
  const text = await callForText(url, request);
  try {
    return JSON.parse(text);
  } catch (notJson) {
    throw new Unreachable("something else answered in the daemon's place");
  }
}

/**
 * @param {string[]} path
 * @param {Query} query
 */
export function getText(path, query) {
  return callForText(apiAddress(path, query), {});
}

/**
 * @template Reply
 * @param {string[]} path
 * @param {Query} [query]
 * @returns {Promise<Reply>}
 */
export function get(path, query) {
  return call(apiAddress(path, query), {});
}

/**
 * @param {string[]} path
 * @param {object} body
 * @returns {Promise<unknown>}
 */
export function post(path, body) {
  return call(apiAddress(path), {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
}

/**
 * A list's pages, up to the one that brings it to `most` items.
 * @template Item
 * @param {string[]} path
 * @param {Query} query
 * @returns {Promise<Page<Item>>}
 */
export async function getAll(path, query = {}, most = Infinity) {
  const limit = Math.min(most, LARGEST_PAGE);
  /** @type {Page<Item>} */
  const first = await get(path, { ...query, limit });
  while (first.next && first.items.length < most) {
    /** @type {Page<Item>} */
    const page = await get(path, { ...query, limit, cursor: first.next });
    Object.assign(first, { items: first.items.concat(page.items), next: page.next });
  }
  return first;
}
