/**
 * Shows notifications. This replaces the desktop functions of `@tauri-apps/plugin-notification`.
 *
 * @module
 */

import { call } from '../error.js'
import * as notifications from '../notifications.js'
import type { Handler, Json, NotificationContent, NotificationOptions } from '../types.js'
import { Schedule, toTrigger } from './schedule.js'

export type { PermissionState } from '@tauri-apps/api/core'
export { Schedule, ScheduleEvery, type ScheduleInterval } from './schedule.js'

/** A notification to send. */
export interface Options {
  /** The notification replaces an earlier one with the same id. */
  id?: number
  title: string
  body?: string
  schedule?: Schedule
  /** Adds the buttons of an action type from {@link registerActionTypes}. */
  actionTypeId?: string
  group?: string
  sound?: string
  silent?: boolean
  icon?: string
  /** Any data. The handler of {@link onAction} gets it back. */
  extra?: Record<string, unknown>
  /** The fields for phones, such as `channelId` and `largeBody`, are ignored. */
  [forPhones: string]: unknown
}

/** A button on a notification. */
export interface Action {
  id: string
  title: string
  /** Whether the button brings the app to the front. */
  foreground?: boolean
  /** Whether the button asks for a line of text. */
  input?: boolean
  inputPlaceholder?: string
  [forPhones: string]: unknown
}

/** A named set of buttons for notifications. */
export interface ActionType {
  id: string
  actions: Action[]
  [forPhones: string]: unknown
}

/** A notification that is or was on the screen. */
export interface ActiveNotification {
  /** If the notification's real id is not a number, this is a hash of that id. */
  id: number
  title: string
  body: string
  group?: string
  actionTypeId?: string
  extra: Record<string, unknown>
}

/** A scheduled notification. Its `schedule` holds only the next time that it fires. */
export interface PendingNotification extends ActiveNotification {
  schedule: Schedule
}

/** What the user did with a notification. */
export interface ActionPerformed {
  /** The id of the button, or `tap` for a click on the notification. */
  actionId: string
  inputValue: string | null
  notification: ActiveNotification
}

/** A registered handler. Call `unregister` to remove it. */
export interface PluginListener {
  unregister(): Promise<void>
}

function toNumber(id: string): number {
  if (/^-?\d{1,10}$/.test(id)) return Number(id)
  return Array.from(id).reduce((hash, letter) => (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0, 0)
}

function toActive({ id, title, body, thread, category, payload }: NotificationContent): ActiveNotification {
  const extra = typeof payload === 'object' && !Array.isArray(payload) ? payload : null
  return {
    id: toNumber(id),
    title,
    body,
    extra: extra ?? {},
    ...(thread !== null && { group: thread }),
    ...(category !== null && { actionTypeId: category })
  }
}

/** Returns the ids in `all` that map to one of `numbers`, or every id if `numbers` is absent. */
function idsAmong(all: NotificationContent[], numbers?: number[]): string[] {
  const wanted = numbers && new Set(numbers)
  return all.map(({ id }) => id).filter((id) => wanted?.has(toNumber(id)) ?? true)
}

/**
 * Returns whether the app may show notifications.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export async function isPermissionGranted(): Promise<boolean> {
  return (await notifications.notificationPermission()) === 'granted'
}

/**
 * Asks the user for permission to show notifications, if the system has such a permission. The
 * result is also `denied` if the system cannot show notifications.
 *
 * @throws `AppHooksError`: `unavailable` if macOS shows no prompt, and `not-allowed` without the
 * permission `apphooks:default`.
 */
export async function requestPermission(): Promise<NotificationPermission> {
  const permission = await notifications.requestNotificationPermission()
  return permission === 'granted' ? 'granted' : permission === 'undetermined' ? 'default' : 'denied'
}

/**
 * Shows a notification, now or on its schedule. A string argument is used as the title.
 *
 * @throws `AppHooksError`: `undeclared` for an unknown `actionTypeId`, `too-large` above 32 KiB,
 * and `not-allowed` without the permission `apphooks:default`. With a schedule: `invalid` if it is
 * malformed, and `schedule` if it can never fire or too many notifications are pending. Without
 * one: `denied`, `unavailable` or `system` if the system does not show the notification.
 */
export async function sendNotification(options: Options | string): Promise<void> {
  const given: Options = typeof options === 'string' ? { title: options } : options
  const { id, title, body, icon, sound, silent, group, actionTypeId, extra, schedule } = given
  const notification: NotificationOptions = {
    id: id?.toString(),
    title,
    body,
    icon,
    sound,
    silent,
    thread: group,
    category: actionTypeId,
    payload: extra as Json | undefined
  }
  await (schedule
    ? notifications.scheduleNotification(notification, toTrigger(schedule, new Date()))
    : notifications.postNotification(notification))
}

/**
 * Registers named sets of buttons, until the app exits. A notification keeps the buttons that it
 * was sent with, even in a later run.
 *
 * @throws `AppHooksError`: `invalid` if a type has more than five buttons, two with the same id, or
 * two that ask for text, `too-large` above 256 types or 32 KiB in one type, and `not-allowed`
 * without the permission `apphooks:default`.
 */
export function registerActionTypes(types: ActionType[]): Promise<void> {
  const categories = types.map(({ id, actions }) => ({
    id,
    buttons: actions.map((action) => ({
      id: action.id,
      title: action.title,
      foreground: action.foreground,
      replyPlaceholder: action.input ? (action.inputPlaceholder ?? '') : undefined
    }))
  }))
  return call('register_categories', { categories })
}

/**
 * Returns the scheduled notifications.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export async function pending(): Promise<PendingNotification[]> {
  const all = await notifications.pendingNotifications()
  return all.map(({ at, notification }) => ({ ...toActive(notification), schedule: Schedule.at(at) }))
}

async function removePending(numbers?: number[]): Promise<void> {
  const all = (await notifications.pendingNotifications()).map(({ notification }) => notification)
  await notifications.removePendingNotifications(idsAmong(all, numbers))
}

/**
 * Cancels the scheduled notifications with these ids.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function cancel(ids: number[]): Promise<void> {
  return removePending(ids)
}

/**
 * Cancels all scheduled notifications.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export function cancelAll(): Promise<void> {
  return removePending()
}

/**
 * Returns the notifications that are on the screen, as far as the system reports that.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export async function active(): Promise<ActiveNotification[]> {
  return (await notifications.deliveredNotifications()).map(toActive)
}

async function removeDelivered(numbers?: number[]): Promise<void> {
  const all = await notifications.deliveredNotifications()
  await notifications.removeDeliveredNotifications(idsAmong(all, numbers))
}

/**
 * Removes these notifications from the screen.
 *
 * @throws `AppHooksError`: `unavailable` or `system` if the system cannot be reached or refuses,
 * and `not-allowed` without the permission `apphooks:default`.
 */
export function removeActive(shown: { id: number; tag?: string }[]): Promise<void> {
  return removeDelivered(shown.map(({ id }) => id))
}

/**
 * Removes all the app's notifications from the screen.
 *
 * @throws `AppHooksError`: the same kinds as {@link removeActive}.
 */
export function removeAllActive(): Promise<void> {
  return removeDelivered()
}

/**
 * Calls `handler` for each click, button press and reply, starting with those that are already
 * waiting. Each goes to a single page.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export async function onAction(handler: Handler<ActionPerformed>): Promise<PluginListener> {
  const unlisten = await notifications.onNotificationResponse(async ({ action, notification }) => {
    if (action.type === 'dismiss') return
    await handler({
      actionId: action.type === 'default' ? 'tap' : action.button,
      inputValue: action.type === 'reply' ? action.text : null,
      notification: toActive(notification)
    })
  })
  return { unregister: async () => unlisten() }
}

/**
 * Calls `handler` for each notification that is shown while the app is in front.
 *
 * @throws `AppHooksError`: `not-allowed` without the permission `apphooks:default`.
 */
export async function onNotificationReceived(handler: Handler<ActiveNotification>): Promise<PluginListener> {
  const unlisten = await notifications.onWillPresent(async (it) => void (await handler(toActive(it))))
  return { unregister: async () => unlisten() }
}
