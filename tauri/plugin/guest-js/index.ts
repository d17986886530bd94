/**
 * Links, notifications, push, phases and storage for the pages of a Tauri app.
 *
 * What the system sends the app reaches a handler once and in order, whether the app was running,
 * starting or closed, and even if the page reloads.
 *
 * ```ts
 * const unlisten = await onOpen(async ({ urls }) => {
 *   for (const url of urls) await show(url)
 * })
 * ```
 *
 * Each `on…` function resolves to a function that stops listening.
 *
 * A function that fails rejects with an {@link AppHooksError}, and its `@throws` names the kinds.
 * In addition, any function rejects with `invalid` for an argument of the wrong shape, and a
 * function that waits for the system rejects with `exited` if the app exits first.
 *
 * @module
 */

export * from './app.js'
export type { Unlisten } from './connection.js'
export { AppHooksError, type ErrorKind } from './error.js'
export * from './links.js'
export * from './notifications.js'
export * from './push.js'
export type * from './types.js'
