// Fetches events from the plugin for this page. `src/pages/mod.rs` describes the plugin's side.

import { Channel } from '@tauri-apps/api/core'
import { call } from './error.js'

export type Topic =
  | 'open'
  | 'reopen'
  | 'notification_response'
  | 'push'
  | 'undelivered'
  | 'will_present'
  | 'quit_requested'
  | 'push_state'
  | 'phase'

/** Removes a handler. Deliveries that arrive afterwards wait for the next handler. */
export type Unlisten = () => void

/** An answer that a handler can send to the plugin. */
export type Answer =
  | 'veto'
  | 'no-data'
  | 'failed'
  | 'new-data'
  | { present: { banner: boolean; sound: boolean; badge: boolean } }

type Handler<Event> = (event: Event) => Promise<Answer | void>

interface Message {
  key: string
  event: unknown
}

interface Outcome {
  answers: Answer[]
  error?: string
}

/** Topics whose events go to a single page, and are repeated unless it reports them as done. */
const SHARED: readonly Topic[] = ['open', 'reopen', 'notification_response', 'push', 'undelivered']
/** Topics whose events are states. A handler that is added later receives the current state. */
const STATES: readonly Topic[] = ['push_state', 'phase']

/** This page's side of one topic. It handles one event at a time. */
class Feed {
  /** Set by `take`. It receives the waiting event, or `undefined`, instead of the handlers. */
  private taker: ((event: unknown) => void) | undefined
  private taken: Promise<unknown> | undefined
  private isHandling = false
  private isListening = false
  /** The latest change of `isListening`. The next change waits for it, which keeps their order. */
  private change: Promise<unknown> = Promise.resolve()
  private isReading = false
  private mayHaveNews = false
  private state: Message | undefined

  constructor(
    private readonly topic: Topic,
    private readonly page: Promise<number>,
    private readonly handlers: Set<Handler<unknown>>
  ) {}

  /** Starts or stops listening, depending on whether anything wants this topic's events. */
  update(): Promise<void> {
    const isWanted = this.isWanted()
    if (!isWanted) this.state = undefined
    const change = this.change.then(async () => {
      if (isWanted === this.isListening) return
      await this.call(isWanted ? `listen_${this.topic}` : 'unlisten')
      this.isListening = isWanted
    })
    // Only the caller of `update` receives the error. Later changes must still run.
    this.change = change.catch(() => undefined)
    return change
  }

  async add(handler: Handler<unknown>): Promise<void> {
    this.handlers.add(handler)
    if (this.state !== undefined) handler(this.state.event).catch(report)
    await this.update()
    this.wake()
  }

  /**
   * Takes one event. Overlapping calls share it, because React's strict mode discards the result of
   * the first call.
   */
  take(): Promise<unknown> {
    // A running handler may be the caller, and would wait for itself.
    if (this.handlers.size > 0 || this.isHandling) return Promise.resolve(this.taken)
    this.taken ??= new Promise((resolve, reject) => {
      this.taker = resolve
      this.update().then(() => this.wake(), reject)
    }).finally(() => (this.taker = this.taken = undefined))
    return this.taken
  }

  wake(): void {
    this.mayHaveNews = true
    if (!this.isReading) this.read().catch(report)
  }

  private isWanted(): boolean {
    return this.handlers.size > 0 || this.taker !== undefined
  }

  private async read(): Promise<void> {
    this.isReading = true
    try {
      while ((this.mayHaveNews && this.isWanted()) || this.taker !== undefined) {
        this.mayHaveNews = false
        await this.change
        await this.handle(await this.call<Message | null>('next'))
      }
    } finally {
      this.isReading = false
      this.taker?.(undefined)
    }
  }

  private async handle(message: Message | null): Promise<void> {
    if (message !== null && isMarkedDone(this.topic, message.key)) {
      return this.finish(message, { answers: [] })
    }
    if (this.taker !== undefined) {
      this.taker(message?.event)
      this.taker = undefined
      // Stop listening first, or the plugin would assign this page an event it may not want.
      const updated = this.update()
      if (message !== null) await this.finish(message, { answers: [] })
      return updated
    }
    if (message === null) return
    if (this.handlers.size === 0) {
      await this.change
      return this.call('decline')
    }
    if (STATES.includes(this.topic)) this.state = message
    this.isHandling = true
    const outcome = await run([...this.handlers], message.event)
    this.isHandling = false
    return this.finish(message, outcome)
  }

  private finish({ key }: Message, outcome: Outcome): Promise<void> {
    markDone(this.topic, key)
    return this.call('done', { key, outcome })
  }

  private async call<T = void>(command: string, args: object = {}): Promise<T> {
    return call<T>(command, { page: await this.page, topic: this.topic, ...args })
  }
}

async function run(all: Handler<unknown>[], event: unknown): Promise<Outcome> {
  const outcome: Outcome = { answers: [] }
  for (const result of await Promise.allSettled(all.map((handler) => handler(event)))) {
    if (result.status === 'rejected') {
      report(result.reason)
      outcome.error ??= describe(result.reason)
    } else if (result.value !== undefined) {
      outcome.answers.push(result.value)
    }
  }
  return outcome
}

/** Reports an error to the console and to the page's `error` listeners. */
function report(error: unknown): void {
  queueMicrotask(() => {
    throw error
  })
}

/**
 * Returns a thrown value as text. It never throws and returns only valid Unicode, because otherwise
 * the plugin would never learn that the event is done.
 */
function describe(thrown: unknown): string {
  try {
    const text = thrown instanceof Error ? `${String(thrown)}\n${thrown.stack ?? ''}` : String(thrown)
    return new TextDecoder().decode(new TextEncoder().encode(text.slice(0, 2000)))
  } catch {
    return 'a value that has no text'
  }
}

// A page may unload after its handler has ended but before the plugin receives `done`. So the page
// also marks the event in `localStorage`, where the next page finds the mark. Unlike a command,
// that write is synchronous.

function markDone(topic: Topic, key: string): void {
  try {
    if (SHARED.includes(topic)) localStorage.setItem(`apphooks.done.${topic}`, key)
  } catch (error) {
    console.warn('apphooks cannot use localStorage, so a reload may repeat an event', error)
  }
}

function isMarkedDone(topic: Topic, key: string): boolean {
  try {
    return localStorage.getItem(`apphooks.done.${topic}`) === key
  } catch {
    return false // `markDone` logs the problem.
  }
}

const handlers = new Map<Topic, Set<Handler<unknown>>>()
let connection: { page: Promise<number>; feeds: Map<Topic, Feed> } | undefined

function handlersOf(topic: Topic): Set<Handler<unknown>> {
  const found = handlers.get(topic) ?? new Set()
  handlers.set(topic, found)
  return found
}

function feedOf(topic: Topic): Feed {
  if (connection === undefined) {
    const feeds = new Map<Topic, Feed>()
    const channel = new Channel<Topic>()
    channel.onmessage = (news) => feeds.get(news)?.wake()
    connection = { page: call<number>('connect', { channel }), feeds }
    addEventListener('pageshow', reconnect)
  }
  const feed = connection.feeds.get(topic) ?? new Feed(topic, connection.page, handlersOf(topic))
  connection.feeds.set(topic, feed)
  return feed
}

/** Reconnects a page that returns from the back/forward cache, since the plugin has dropped it. */
function reconnect({ persisted }: PageTransitionEvent): void {
  if (!persisted) return
  connection = undefined
  for (const topic of handlers.keys()) feedOf(topic).update().catch(report)
}

/** Calls `handler` for each event of a topic. `Event` is the shape of the event's JSON. */
export async function listen<Event>(topic: Topic, handler: Handler<Event>): Promise<Unlisten> {
  const added = handler as Handler<unknown>
  try {
    await feedOf(topic).add(added)
  } catch (error) {
    handlersOf(topic).delete(added)
    throw error
  }
  return () => {
    handlersOf(topic).delete(added)
    feedOf(topic).update().catch(report)
  }
}

/** Removes and returns the oldest waiting event, unless this page has a handler for the topic. */
export async function take<Event>(topic: Topic): Promise<Event | undefined> {
  return (await feedOf(topic).take()) as Event | undefined
}
