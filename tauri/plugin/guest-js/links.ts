import { type Unlisten, listen } from './connection.js'
import { type Sent, toDelivery } from './delivery.js'
import type { Handler, OpenEvent, ReopenEvent, Undelivered } from './types.js'

/**
 * Calls `handler` for each link and file that the app is asked to open, starting with those that
 * are already waiting.
 *
 * Each event goes to a single page, once and in order. The next event arrives only after the
 * handler has ended, so a handler must not wait for a later link.
 *
 * ```ts
 * await onOpen(async ({ urls }) => {
 *   for (const url of urls) await router.navigate(new URL(url).pathname)
 * })
 * ```
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onOpen(handler: Handler<OpenEvent>): Promise<Unlisten> {
  return listen<Sent<OpenEvent>>('open', async (event) => {
    await handler({ ...event, delivery: toDelivery(event.delivery) })
  })
}

/**
 * Calls `handler` for each second launch that has nothing to open. The app's window is raised with
 * or without a handler.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onReopen(handler: Handler<ReopenEvent>): Promise<Unlisten> {
  return listen<ReopenEvent>('reopen', async (event) => void (await handler(event)))
}

/**
 * Calls `handler` for each delivery that will not reach its own handler, for example because it has
 * expired or was given up.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onUndelivered(handler: Handler<Undelivered>): Promise<Unlisten> {
  return listen<Sent<Undelivered>>('undelivered', async (event) => {
    await handler({ ...event, delivery: toDelivery(event.delivery) })
  })
}
