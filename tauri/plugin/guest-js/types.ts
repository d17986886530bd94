// The plugin's data types. `src/pages/topic.rs` and `src/commands` have the same shapes.

import type { AppHooksError } from './error.js'

/** A value that JSON can hold. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json }

/**
 * Handles an event, and may be `async`. The event is done when the handler has returned, or its
 * promise has settled.
 */
export type Handler<Event, Result = unknown> = (event: Event) => Result | PromiseLike<Result>

/** Identifies one link, file, response or push that the system has sent. */
export interface Delivery {
  /** Stays the same if the event is repeated. Send it to a server to make a repeat harmless. */
  id: string
  /** When the app received the event, perhaps in an earlier run. */
  receivedAt: Date
  /** Starts at 1, and grows each time the page or the app ends inside the event's handler. */
  attempt: number
}

/** Links or files to open. They come from outside, so treat them as you would a user's input. */
export interface OpenEvent {
  /** Each link, and each file as a `file:` URL, in the order given. */
  urls: string[]
  /** The absolute paths of the files among them. */
  paths: string[]
  /** The id of the launcher shortcut that was chosen. Its link, if any, is in `urls`. */
  shortcut: string | null
  /** Whether this event started the app, in a cold start. */
  isCold: boolean
  delivery: Delivery
}

/** A second launch of the running app, with nothing to open. */
export interface ReopenEvent {
  /** The program and its arguments. */
  args: string[]
  /** The working folder. It is empty for a launch through the session bus. */
  folder: string
}

/** A delivery that will not reach its handler. */
export interface Undelivered {
  reason: 'expired' | 'interrupted' | 'given-up' | 'secret' | 'full' | 'not-shown' | 'other'
  /** A description that is safe to log. */
  message: string
  /** The delivery's links and files, if it had any. */
  urls: string[]
  delivery: Delivery
}

/** A button on a notification. */
export interface Button {
  id: string
  title: string
  /**
   * Makes the button ask for a line of text, with this hint. A system without text replies shows a
   * plain button.
   */
  replyPlaceholder?: string | undefined
  /**
   * Whether the button brings the app to the front. If not, and the app is closed, a page receives
   * the response at the next launch.
   */
  foreground?: boolean | undefined
}

/** A notification to show. Its text is plain text, and its size as JSON is at most 32 KiB. */
export interface NotificationOptions {
  /** The notification replaces an earlier one with the same id. The default is a random id. */
  id?: string | undefined
  title: string
  subtitle?: string | undefined
  body?: string | undefined
  /** The name of an icon in the system's theme, or the absolute path of an image. */
  icon?: string | undefined
  /** Systems that group notifications show those of one thread together. */
  thread?: string | undefined
  /** At most five buttons, with distinct ids. Only one may ask for a reply. */
  buttons?: Button[] | undefined
  /** A category that the Rust code declares. Its buttons are used if `buttons` is absent. */
  category?: string | undefined
  /** The name of a sound in the system's theme. */
  sound?: string | undefined
  silent?: boolean | undefined
  urgency?: 'low' | 'normal' | 'high' | 'critical' | undefined
  /** The number for the app's icon. */
  badge?: number | undefined
  /** Any data. The app gets it back with the response, even in a later run. */
  payload?: Json | undefined
}

/** A notification that has been posted, scheduled or pushed. */
export interface NotificationContent {
  id: string
  title: string
  subtitle: string
  body: string
  thread: string | null
  category: string | null
  /** The link that a click opens. Only the Rust code or a push can set it. */
  link: string | null
  payload: Json
}

/** A scheduled notification, and when it fires next. */
export interface Booking {
  at: Date
  notification: NotificationContent
}

/** What the user did with a notification. */
export interface NotificationResponse {
  notification: NotificationContent
  action:
    | { type: 'default' }
    | { type: 'button'; button: string }
    | { type: 'reply'; button: string; text: string }
    | { type: 'dismiss' }
  /** `null` for a dismissal, which is never persisted. */
  delivery: Delivery | null
}

export type Weekday = 'monday' | 'tuesday' | 'wednesday' | 'thursday' | 'friday' | 'saturday' | 'sunday'

/** When a notification fires. A `time` is local, and written as `09:15`. January is month 1. */
export type Trigger = (
  | { type: 'after'; seconds: number }
  | { type: 'at'; date: Date }
  /** Fires at this local date and time, such as `2030-05-01T18:00`. */
  | { type: 'at-local'; dateTime: string }
  | { type: 'daily'; time: string }
  | { type: 'weekly'; weekdays: Weekday[]; time: string }
  /** Skips a month that lacks this day, unless `orLastDay` is set. */
  | { type: 'monthly'; day: number; time: string; orLastDay?: boolean }
  /** `nth` is 1 for the first such weekday, and -1 for the last. */
  | { type: 'monthly-weekday'; nth: number; weekday: Weekday; time: string }
  | { type: 'yearly'; month: number; day: number; time: string }
) & {
  /**
   * Repeats with this period, such as `2 hours` or `P2W`. A period of days or longer keeps the
   * local time of day.
   */
  every?: string
  /** Ends after this local day, such as `2030-12-31`. */
  until?: string
  /** Ends after firing this many times. */
  count?: number
  /** Interprets local times in this zone, such as `Europe/Rome`, wherever the device is. */
  timeZone?: string
  /**
   * Skips a time that is over a minute late. Otherwise all missed times fire as one notification.
   */
  skipMissed?: boolean
}

/** Whether the app may show notifications. `unavailable` means that the system cannot show any. */
export type Permission = 'undetermined' | 'granted' | 'denied' | 'unavailable'

/** How to present a notification while the app is in front. `{}` hides it. */
export interface PresentationOptions {
  banner?: boolean
  sound?: boolean
  badge?: boolean
}

/** A message that a server has pushed, decrypted. */
export interface PushMessage {
  id: string
  bytes: Uint8Array
  /** The content as text, or `null` if it is not text. */
  text: string | null
  /**
   * The notification in the push, if the push is an APNs payload or Declarative Web Push. The app
   * has already shown this notification.
   */
  notification: NotificationContent | null
  delivery: Delivery
}

/** The result of handling a push. */
export type FetchResult = 'no-data' | 'failed' | 'new-data'

/**
 * What the app's server needs to send a push: a Web Push subscription, or Apple's token in
 * hexadecimal.
 */
export type DeviceToken =
  | { endpoint: string; expirationTime: null; keys: { p256dh: string; auth: string } }
  | string

/** The state of the registration for push. */
export type PushState =
  | { type: 'unregistered' }
  | { type: 'registering' }
  | { type: 'registered'; token: DeviceToken }
  | { type: 'failed'; error: AppHooksError }

/**
 * Whether the app has no visible window (`background`), a visible window without the focus
 * (`inactive`), or the focus (`active`).
 */
export type Phase = 'background' | 'inactive' | 'active'

/** A feature that works on this system. Later releases may add more. */
export type Capability =
  | 'notifications'
  | 'buttons'
  | 'text-replies'
  | 'dismissals'
  | 'responses-while-closed'
  | 'schedules-while-closed'
  | 'resident'
  | 'badge'
  | 'push'
  | 'push-while-closed'
  | 'refresh-while-closed'
