import { type Unlisten, listen } from './connection.js'
import { type Sent, toDelivery } from './delivery.js'
import { AppHooksError, type SentError, call } from './error.js'
import type { FetchResult, Handler, PushMessage, PushState } from './types.js'

/**
 * Requests a device token. Call this at each launch.
 *
 * The token, or the reason why the registration failed, arrives at {@link onPushState}.
 *
 * @throws `AppHooksError`: `too-large` if `distributor` exceeds 1,024 bytes, and `not-allowed`
 * without the permission `apphooks:push-token`.
 */
export function registerForPush(options: { vapidKey?: string; distributor?: string } = {}): Promise<void> {
  return call('register_push', options)
}

/**
 * Ends the registration for push, and gives up the device token.
 *
 * @throws `AppHooksError`: `unsupported` if the platform or the build has no push, `system` if the
 * system fails, and `not-allowed` without the permission `apphooks:push-token`.
 */
export function unregisterFromPush(): Promise<void> {
  return call('unregister_push')
}

/**
 * Returns the push distributors that the user can choose among. Only Linux has any.
 *
 * @throws `AppHooksError`: `unsupported` or `system` if push is not available on Linux, and
 * `not-allowed` without the permission `apphooks:push-token`.
 */
export function pushDistributors(): Promise<string[]> {
  return call('push_distributors')
}

/**
 * Calls `handler` with the current state of the push registration, and again at each change.
 *
 * ```ts
 * await onPushState(async (state) => {
 *   if (state.type === 'registered') await sendToServer(JSON.stringify(state.token))
 * })
 * await registerForPush({ vapidKey })
 * ```
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:push-token`.
 */
export function onPushState(handler: Handler<PushState>): Promise<Unlisten> {
  type SentState = Exclude<PushState, { type: 'failed' }> | { type: 'failed'; error: SentError }
  return listen<SentState>('push_state', async (state) => {
    if (state.type !== 'failed') return void (await handler(state))
    await handler({ type: 'failed', error: new AppHooksError(state.error.kind, state.error.message) })
  })
}

/**
 * Calls `handler` for each push, starting with those that are already waiting. Each push goes to a
 * single page. A handler that throws counts as having returned `'failed'`.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onPush(handler: Handler<PushMessage, FetchResult | void>): Promise<Unlisten> {
  return listen<Sent<Omit<PushMessage, 'bytes'>> & { bytes: number[] }>('push', async (push) => {
    const result = await handler({ ...push, bytes: Uint8Array.from(push.bytes), delivery: toDelivery(push.delivery) })
    return result === 'new-data' || result === 'failed' ? result : 'no-data'
  })
}
