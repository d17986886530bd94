/**
 * Saves and restores windows on demand. This replaces `@tauri-apps/plugin-window-state`. Windows
 * are restored at launch without these functions.
 *
 * @module
 */

import { call } from '../error.js'

/** The parts of a window's state to restore. `DECORATIONS` and `FULLSCREEN` have no effect. */
export enum StateFlags {
  SIZE = 1,
  POSITION = 2,
  MAXIMIZED = 4,
  VISIBLE = 8,
  DECORATIONS = 16,
  FULLSCREEN = 32,
  ALL = 63
}

/**
 * Saves the windows and all storages now, instead of within a second. It ignores the flags.
 *
 * @throws `AppHooksError`: `system` if a file cannot be written, and `not-allowed` without the
 * permission `apphooks:default`.
 */
export function saveWindowState(_flags?: StateFlags): Promise<void> {
  return call('save')
}

/**
 * Restores the saved state of the window with this label.
 *
 * @throws `AppHooksError`: `invalid` if no open window has the label or `flags` has unknown bits,
 * and `not-allowed` without the permission `apphooks:default`.
 */
export function restoreState(label: string, flags?: StateFlags): Promise<void> {
  return call('restore_window', { label, flags })
}

/**
 * Restores the saved state of this page's window.
 *
 * @throws `AppHooksError`: `invalid` if `flags` has unknown bits, and `not-allowed` without the
 * permission `apphooks:default`.
 */
export function restoreStateCurrent(flags?: StateFlags): Promise<void> {
  return call('restore_window', { flags })
}

/**
 * Returns the name of the official plugin's file, which apphooks reads but never writes.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function filename(): Promise<string> {
  return call('window_state_filename')
}
