// @ts-check
// A tab's side of the inbox that `worker.js` fills, and the Web Locks that coordinate the tabs.

/**
 * A push or a click. `takenBy` is the lock of the tab that is handling it.
 * @typedef {{ key: number, id: number, at: number, isForeground: boolean, takenBy?: string, content: object }} Item
 */

/**
 * Why a tab looks into the inbox: it starts, it leads the others, or it has come to the front.
 * @typedef {"start" | "lead" | "click"} Reason
 */

/** How many items that need no window a tab holds at one time. The others wait in the inbox. */
const MAX_TAKEN = 1024;

class Inbox {
  /** The keys of the items that this tab is handling. @type {Set<number>} */
  taken = new Set();
  hasMore = false;
  isLeader = false;
  isClosed = false;
  /** @type {AbortController | undefined} */
  presence;
  /** @type {AbortController | undefined} */
  candidacy;
  /** Each use of the database waits for the previous use, so that items stay in order. */
  last = Promise.resolve();

  /**
   * @param {string} scope
   * @param {string} tab
   * @param {(items: string[]) => void} onItems
   * @param {(isLeader: boolean) => void} onLead
   * @param {(error: unknown) => void} onError
   */
  constructor(scope, tab, onItems, onLead, onError) {
    this.name = `apphooks ${scope}`;
    this.tabLock = `${this.name} tab ${tab}`;
    this.onItems = onItems;
    this.onLead = onLead;
    this.onError = onError;
  }

  /** @param {string} settings @returns {void} */
  start(settings) {
    this.take("start");
    this.inTurn(() => this.change("settings", (store) => store.put(JSON.parse(settings), "app")));
    this.join();
    addEventListener("focus", () => {
      if (!this.isLeader) this.seekLead(true);
      // The worker may have found no tab to notify, as when this tab was frozen.
      this.take("click");
    });
    // A page that holds a lock cannot go into the back/forward cache.
    addEventListener("pagehide", () => this.leave());
    addEventListener("pageshow", (event) => event.persisted && this.join());
    document.addEventListener("freeze", () => this.resign());
    document.addEventListener("resume", () => this.seekLead(false));
    navigator.serviceWorker?.addEventListener("message", ({ data, ports }) => {
      if (data?.apphooks === "ping" && !this.isClosed) ports[0].postMessage(true, []);
      else if (data?.apphooks === "click") this.take("click");
      else if (data?.apphooks === "stored" && this.isLeader) this.take("lead");
    });
    navigator.serviceWorker?.startMessages();
  }

  /** @returns {void} */
  join() {
    if (this.isClosed) return;
    const { signal } = (this.presence = new AbortController());
    navigator.locks?.request(this.tabLock, () => aborted(signal)).catch(this.onError);
    this.seekLead(document.hasFocus());
  }

  /** @returns {void} */
  leave() {
    this.presence?.abort();
    this.resign();
  }

  /**
   * Asks to lead. The tab that has the focus steals the lead. Any other waits until it is free.
   * @param {boolean} steal
   * @returns {void}
   */
  seekLead(steal) {
    if (this.presence?.signal.aborted !== false) return;
    // Without locks each tab leads, and the store's claims keep a reminder from showing twice.
    if (navigator.locks === undefined) return this.setLeader(true);
    this.resign();
    const { signal } = (this.candidacy = new AbortController());
    const lead = () => {
      if (!signal.aborted) this.setLeader(true);
      return aborted(signal);
    };
    navigator.locks.request(`${this.name} lead`, steal ? { steal } : { signal }, lead).catch((error) => {
      if (signal.aborted) return;
      if (error.name === "AbortError") this.seekLead(false);
      else this.setLeader(true);
    });
  }

  /** @returns {void} */
  resign() {
    this.candidacy?.abort();
    this.setLeader(false);
  }

  /** @param {boolean} isLeader @returns {void} */
  setLeader(isLeader) {
    if (this.isLeader === isLeader) return;
    this.isLeader = isLeader;
    this.onLead(isLeader);
    if (isLeader) this.take("lead");
  }

  /** @param {Reason} reason @returns {void} */
  take(reason) {
    this.inTurn(async () => {
      /** @type {Item[]} */
      let items = [];
      try {
        if (!this.isClosed) items = await this.claim(reason);
      } finally {
        for (const { key } of items) this.taken.add(key);
        this.onItems(items.map((item) => JSON.stringify(item)));
      }
    });
  }

  /**
   * Marks items as taken by this tab. A closed tab's items go to the next tab that starts.
   * @param {Reason} reason
   * @returns {Promise<Item[]>}
   */
  async claim(reason) {
    const held = reason === "start" ? (await navigator.locks?.query())?.held : undefined;
    /** @type {(lock: string | undefined) => boolean} */
    const isLeft = (lock) => held !== undefined && (lock === this.tabLock || !held.some(({ name }) => name === lock));
    /** @type {Item[]} */
    const claimed = [];
    await this.change("inbox", (store) => {
      const all = store.getAll();
      all.addEventListener("success", () => {
        for (const item of /** @type {Item[]} */ (all.result)) {
          const isWanted = reason === "start" || item.isForeground === (reason === "click");
          if (!isWanted || (item.takenBy !== undefined && !isLeft(item.takenBy))) continue;
          const fits = item.isForeground || this.taken.size + claimed.length < MAX_TAKEN;
          this.hasMore ||= !fits;
          if (fits) claimed.push(item);
          if (fits || item.takenBy !== undefined) store.put({ ...item, takenBy: fits ? this.tabLock : undefined });
        }
      });
    });
    return claimed;
  }

  /** @param {number} key @returns {void} */
  remove(key) {
    this.taken.delete(key);
    this.inTurn(() => this.change("inbox", (store) => store.delete(key)));
    if (this.hasMore && this.isLeader && this.taken.size <= MAX_TAKEN / 2) {
      this.hasMore = false;
      this.take("lead");
    }
  }

  /** @param {() => Promise<void>} work @returns {void} */
  inTurn(work) {
    this.last = this.last.then(work).catch(this.onError);
  }

  /**
   * Runs one transaction. `worker.js` creates the same stores, if it comes first.
   * @param {"inbox" | "settings"} name
   * @param {(store: IDBObjectStore) => void} work
   * @returns {Promise<void>}
   */
  change(name, work) {
    return new Promise((resolve, reject) => {
      const opening = indexedDB.open(this.name, 1);
      opening.addEventListener("upgradeneeded", () => {
        opening.result.createObjectStore("inbox", { keyPath: "key", autoIncrement: true });
        opening.result.createObjectStore("settings");
      });
      opening.addEventListener("error", () => reject(opening.error));
      opening.addEventListener("success", () => {
        const transaction = opening.result.transaction(name, "readwrite");
        transaction.addEventListener("complete", () => resolve());
        transaction.addEventListener("abort", () => reject(transaction.error));
        work(transaction.objectStore(name));
        opening.result.close();
      });
    });
  }
}

/** @param {AbortSignal} signal @returns {Promise<unknown>} */
async function aborted(signal) {
  return signal.aborted || new Promise((resolve) => signal.addEventListener("abort", resolve));
}

/** @type {Inbox | undefined} */
let inbox;

/**
 * `onItems` is called soon, also if nothing waits.
 * @param {string} scope
 * @param {string} tab
 * @param {string} settings
 * @param {(items: string[]) => void} onItems
 * @param {(isLeader: boolean) => void} onLead
 * @param {(error: unknown) => void} onError
 * @returns {void}
 */
export function openInbox(scope, tab, settings, onItems, onLead, onError) {
  inbox = new Inbox(scope, tab, onItems, onLead, onError);
  inbox.start(settings);
}

/** @param {number} key @returns {void} */
export function removeItem(key) {
  inbox?.remove(key);
}

/** @returns {void} */
export function closeInbox() {
  if (inbox === undefined) return;
  inbox.isClosed = true;
  inbox.leave();
}
