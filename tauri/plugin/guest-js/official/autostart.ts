/**
 * Starts the app at login. This replaces `@tauri-apps/plugin-autostart`.
 *
 * @module
 */

import { startAtLogin } from '../app.js'

/**
 * Makes the system start the app at each login.
 *
 * @throws `AppHooksError`: `denied` if the user refuses, `system` if the list of login items cannot
 * be written, and `not-allowed` without the permission `apphooks:start-at-login`.
 */
export function enable(): Promise<void> {
  return startAtLogin.enable()
}

/**
 * Stops the system from starting the app at login.
 *
 * @throws `AppHooksError`: the same kinds as {@link enable}.
 */
export function disable(): Promise<void> {
  return startAtLogin.disable()
}

/**
 * Returns whether the system will start the app at login.
 *
 * @throws `AppHooksError`: `system` if the list of login items cannot be read, and `not-allowed`
 * without the permission `apphooks:default`.
 */
export function isEnabled(): Promise<boolean> {
  return startAtLogin.isEnabled()
}
