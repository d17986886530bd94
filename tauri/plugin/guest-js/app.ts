import { type Unlisten, listen } from './connection.js'
import { call } from './error.js'
import type { Capability, Handler, Json, Phase } from './types.js'

/**
 * Returns whether the app is active, visible or in the background.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function phase(): Promise<Phase> {
  return call('phase')
}

/**
 * Calls `handler` with the app's current phase, and again at each change.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onPhase(handler: Handler<Phase>): Promise<Unlisten> {
  return listen<Phase>('phase', async (now) => void (await handler(now)))
}

/**
 * Returns the features that work on this system right now.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function capabilities(): Promise<Capability[]> {
  return call('capabilities')
}

/**
 * Calls `handler` when the user closes the last window, or the app calls {@link requestQuit}.
 * Return `'veto'` to keep the app running.
 *
 * The handler has no deadline, so it can ask the user. One veto from any page is enough. A logout
 * or a signal ends the app without calling the handler.
 *
 * ```ts
 * await onQuitRequested(async () => (isSaved || (await confirmDiscard()) ? 'allow' : 'veto'))
 * ```
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onQuitRequested(handler: Handler<void, 'allow' | 'veto' | void>): Promise<Unlisten> {
  return listen('quit_requested', async () => ((await handler()) === 'veto' ? 'veto' : undefined))
}

/**
 * Quits as if the user had asked to, unless a handler of {@link onQuitRequested} vetoes.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function requestQuit(): Promise<void> {
  return call('request_quit')
}

/**
 * Quits without calling the handlers of {@link onQuitRequested}.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:allow-quit`.
 */
export function quit(): Promise<void> {
  return call('quit')
}

/**
 * Quits without calling the handlers of {@link onQuitRequested}, and starts the app again.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:allow-restart`.
 */
export function restart(): Promise<void> {
  return call('restart')
}

/**
 * Stores values for this page's window. They are restored with the window in the next run.
 *
 * A change is saved within a second. A change that a handler makes is saved before its delivery
 * counts as done, or at the same time. A key can have 1,024 bytes, and all windows together can
 * store 16 MiB.
 *
 * ```ts
 * await sceneStorage.set('draft', editor.value)
 * ```
 */
export const sceneStorage = {
  /**
   * Returns the value of `key`, or `undefined` if there is none.
   *
   * @throws `AppHooksError`: `too-large` if the key exceeds 1,024 bytes, and `not-allowed` without
   * the permission `apphooks:default`.
   */
  async get(key: string): Promise<Json | undefined> {
    return (await call<Json[]>('get_scene_value', { key }))[0]
  },
  /**
   * Stores `value` under `key`.
   *
   * @throws `AppHooksError`: `too-large` if the key or the storage would exceed its limit,
   * `invalid` if the value has no JSON form or is nested more than 100 levels deep, and
   * `not-allowed` without the permission `apphooks:default`.
   */
  set(key: string, value: Json): Promise<void> {
    return call('set_scene_value', { key, value })
  },
  /**
   * Removes the value of `key`, if there is one.
   *
   * @throws `AppHooksError`: `too-large` if the key exceeds 1,024 bytes, and `not-allowed` without
   * the permission `apphooks:default`.
   */
  remove(key: string): Promise<void> {
    return call('remove_scene_value', { key })
  }
}

/** Turns the app's start at login on and off. */
export const startAtLogin = {
  /**
   * Makes the system start the app at each login. With `hidden`, the app starts in the background,
   * and Tauri starts only when the user asks for a window.
   *
   * @throws `AppHooksError`: `denied` if the user refuses, `system` if the list of login items
   * cannot be written, and `not-allowed` without the permission `apphooks:start-at-login`.
   */
  enable({ hidden = false }: { hidden?: boolean } = {}): Promise<void> {
    return call('enable_start_at_login', { hidden })
  },
  /**
   * Stops the system from starting the app at login.
   *
   * @throws `AppHooksError`: the same kinds as `enable`.
   */
  disable(): Promise<void> {
    return call('disable_start_at_login')
  },
  /**
   * Returns whether the system will start the app at login.
   *
   * @throws `AppHooksError`: `system` if the list of login items cannot be read, and `not-allowed`
   * without the permission `apphooks:default`.
   */
  isEnabled(): Promise<boolean> {
    return call('starts_at_login')
  }
}
