/**
 * Receives links and registers URL schemes. This replaces `@tauri-apps/plugin-deep-link`.
 *
 * @module
 */

import { type Unlisten, take } from '../connection.js'
import { call } from '../error.js'
import { onOpen } from '../links.js'
import type { Handler } from '../types.js'

/**
 * Removes and returns the links of the oldest waiting event, such as the link that started the app.
 *
 * The links then count as done: they reach neither {@link onOpenUrl} nor the page after a reload.
 * The result is `null` if no link is waiting, or if this page has a handler for links.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export async function getCurrent(): Promise<string[] | null> {
  const event = await take<{ urls: string[] }>('open')
  return event?.urls.length ? event.urls : null
}

/**
 * Calls `handler` for each link, and for each file as a `file:` URL, starting with those that are
 * already waiting.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onOpenUrl(handler: Handler<string[]>): Promise<Unlisten> {
  return onOpen(({ urls }) => urls.length > 0 && handler(urls))
}

/**
 * Makes the app the handler of one of its schemes.
 *
 * @throws `AppHooksError`: `undeclared` if the app does not declare the scheme, `unsupported` on
 * macOS and in a sandbox, `system` if a file cannot be written, and `not-allowed` without the
 * permission `apphooks:schemes`.
 */
export function register(protocol: string): Promise<null> {
  return call('register_scheme', { scheme: protocol })
}

/**
 * Gives a scheme back to the app that handled it before.
 *
 * @throws `AppHooksError`: the same kinds as {@link register}.
 */
export function unregister(protocol: string): Promise<null> {
  return call('unregister_scheme', { scheme: protocol })
}

/**
 * Returns whether {@link register} has made the app the handler of a scheme, and the app still is.
 *
 * @throws `AppHooksError`: `unsupported` on macOS and in a sandbox, and `not-allowed` without the
 * permission `apphooks:default`.
 */
export function isRegistered(protocol: string): Promise<boolean> {
  return call('is_scheme_registered', { scheme: protocol })
}
