import { type Unlisten, listen } from './connection.js'
import { type SentDelivery, toDelivery } from './delivery.js'
import { call } from './error.js'
import type {
  Booking,
  Handler,
  NotificationContent,
  NotificationOptions,
  NotificationResponse,
  Permission,
  PresentationOptions,
  Trigger
} from './types.js'

/** Adds a random id if there is none. It is a 32-bit number, like the official plugin's ids. */
function withId(notification: NotificationOptions): NotificationOptions & { id: string } {
  return { ...notification, id: notification.id ?? String(Math.floor(Math.random() * 2 ** 31)) }
}

/**
 * Shows a notification, and returns its id.
 *
 * ```ts
 * const buttons = [{ id: 'answer', title: 'Answer', replyPlaceholder: 'Message' }]
 * await postNotification({ title: 'Ann', body: 'Lunch?', buttons, payload: { chat: 7 } })
 * ```
 *
 * @throws `AppHooksError`: `denied` if the user has not allowed notifications, `unavailable` if
 * nothing shows them, `system` if the system refuses, `too-large` above 32 KiB, `undeclared` for an
 * unknown category, `invalid` for invalid buttons, and `not-allowed` without the permission
 * `apphooks:default`.
 */
export async function postNotification(options: NotificationOptions): Promise<string> {
  const notification = withId(options)
  await call('post_notification', { notification })
  return notification.id
}

/**
 * Schedules a notification. The schedule survives a restart of the app. Returns the notification's
 * id, and when it first fires.
 *
 * ```ts
 * const water = { id: 'water', title: 'Water the plants' }
 * await scheduleNotification(water, { type: 'daily', time: '18:00' })
 * ```
 *
 * @throws `AppHooksError`: `schedule` if the trigger can never fire or too many notifications are
 * pending, `too-large` above 32 KiB, `undeclared` for an unknown category, `invalid` for a
 * malformed trigger or invalid buttons, and `not-allowed` without the permission
 * `apphooks:default`.
 */
export async function scheduleNotification(
  options: NotificationOptions,
  trigger: Trigger
): Promise<{ id: string; at: Date }> {
  const notification = withId(options)
  const at = await call<number>('schedule_notification', { notification, trigger })
  return { id: notification.id, at: new Date(at) }
}

/**
 * Returns the scheduled notifications, the soonest first.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export async function pendingNotifications(): Promise<Booking[]> {
  const pending = await call<{ at: number; notification: NotificationContent }[]>('pending_notifications')
  return pending.map(({ at, notification }) => ({ at: new Date(at), notification }))
}

/**
 * Cancels the scheduled notifications with these ids. Unknown ids are ignored.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function removePendingNotifications(ids: string[]): Promise<void> {
  return call('remove_pending_notifications', { ids })
}

/**
 * Returns the notifications that were shown and are not known to be dismissed, the oldest first.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function deliveredNotifications(): Promise<NotificationContent[]> {
  return call('delivered_notifications')
}

/**
 * Removes the shown notifications with these ids.
 *
 * @throws `AppHooksError`: `unavailable` or `system` if the system cannot be reached or refuses,
 * and `not-allowed` without the permission `apphooks:default`.
 */
export function removeDeliveredNotifications(ids: string[]): Promise<void> {
  return call('remove_delivered_notifications', { ids })
}

/**
 * Returns whether the app may show notifications.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function notificationPermission(): Promise<Permission> {
  return call('notification_permission')
}

/**
 * Asks the user for permission to show notifications, and returns the result. There is no prompt if
 * the system has no such permission, or has asked before.
 *
 * @throws `AppHooksError`: `unavailable` if macOS shows no prompt, for example because the app's
 * bundle is not signed, and `not-allowed` without the permission `apphooks:default`.
 */
export function requestNotificationPermission(): Promise<Permission> {
  return call('request_notification_permission')
}

/**
 * Sets the number on the app's icon. Zero clears it.
 *
 * @throws `AppHooksError`: `unavailable` or `system` if the system cannot be reached or refuses,
 * and `not-allowed` without the permission `apphooks:default`.
 */
export function setBadge(count: number): Promise<void> {
  return call('set_badge', { count })
}

/**
 * Calls `handler` for each click, button press, reply and dismissal, starting with those that are
 * already waiting. Each response goes to a single page.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onNotificationResponse(handler: Handler<NotificationResponse>): Promise<Unlisten> {
  type Sent = Omit<NotificationResponse, 'delivery'> & { delivery: SentDelivery | null }
  return listen<Sent>('notification_response', async (event) => {
    await handler({ ...event, delivery: event.delivery && toDelivery(event.delivery) })
  })
}

/**
 * Calls `handler` to choose how a notification is shown while the app is in front.
 *
 * The options of all handlers are combined. If no handler answers within 2 seconds, the
 * notification is shown as usual.
 *
 * ```ts
 * await onWillPresent(({ thread }) => (thread === openChat ? {} : undefined))
 * ```
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function onWillPresent(
  handler: Handler<NotificationContent, PresentationOptions | void>
): Promise<Unlisten> {
  return listen<NotificationContent>('will_present', async (notification) => {
    const options = await handler(notification)
    if (!options) return undefined
    return { present: { banner: !!options.banner, sound: !!options.sound, badge: !!options.badge } }
  })
}
