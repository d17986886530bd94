// @ts-check
// The service worker of an apphooks app. It stores each push and each click for the app's tabs.
//
// Serve it beside the page. A worker of your own can load it with `importScripts`.
{
  /** @typedef {{ actions: object[], foreground: string[] }} Buttons */
  /** @typedef {{ name: string, icon?: string, categories: Record<string, Buttons | undefined> }} Settings */
  /** @typedef {{ title: string, body: string, tag?: string, silent: boolean, badge?: number, category?: string }} Alert */

  const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
  const NAME = `apphooks ${worker.registration.scope}`;
  /** In milliseconds. A browser lets a worker raise a tab only just after the click. */
  const PING_LIMIT = 300;

  /**
   * Runs one request in a transaction of its own. `inbox.js` creates the same stores, if it comes
   * first.
   * @template T
   * @param {"inbox" | "settings"} name
   * @param {(store: IDBObjectStore) => IDBRequest<T>} ask
   * @returns {Promise<T>}
   */
  const request = (name, ask) =>
    new Promise((resolve, reject) => {
      const opening = indexedDB.open(NAME, 1);
      opening.addEventListener("upgradeneeded", () => {
        opening.result.createObjectStore("inbox", { keyPath: "key", autoIncrement: true });
        opening.result.createObjectStore("settings");
      });
      opening.addEventListener("error", () => reject(opening.error));
      opening.addEventListener("success", () => {
        const transaction = opening.result.transaction(name, "readwrite", { durability: "strict" });
        const asked = ask(transaction.objectStore(name));
        transaction.addEventListener("complete", () => resolve(asked.result));
        transaction.addEventListener("abort", () => reject(transaction.error));
        opening.result.close();
      });
    });

  /** @returns {number} */
  const newId = () => Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);

  /** @type {(id: number, content: object, isForeground: boolean) => Promise<IDBValidKey>} */
  const store = (id, content, isForeground) =>
    request("inbox", (inbox) => inbox.add({ id, at: Date.now(), isForeground, content }));

  /**
   * The pages in the app's scope, beginning with the one that last had the focus. There are none
   * unless the app runs in one.
   * @returns {Promise<WindowClient[]>}
   */
  const tabs = async () => {
    const { held = [] } = await worker.navigator.locks.query();
    if (!held.some(({ name }) => name?.startsWith(`${NAME} tab `))) return [];
    const windows = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
    return windows.filter(({ url }) => url.startsWith(worker.registration.scope));
  };

  /** @type {(tab: WindowClient) => Promise<boolean>} */
  const runsApp = (tab) =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.addEventListener("message", () => resolve(true));
      port1.start();
      tab.postMessage({ apphooks: "ping" }, [port2]);
      setTimeout(resolve, PING_LIMIT, false);
    });

  /**
   * Finds the tab to raise for a click. If no tab answers, all are frozen, and the focus wakes one.
   * @returns {Promise<WindowClient | undefined>}
   */
  const frontTab = async () => {
    const all = await tabs();
    const answers = all.map(runsApp);
    for (const [index, answer] of answers.entries()) {
      if (await answer) return all[index];
    }
    return all[0];
  };

  /** @type {(tab: WindowClient, news: "stored" | "click") => void} */
  const tell = (tab, news) => tab.postMessage({ apphooks: news }, []);

  /** @returns {Promise<void>} */
  const tellLeader = async () => (await tabs()).forEach((tab) => tell(tab, "stored"));

  /** @type {(...choices: unknown[]) => string | undefined} */
  const firstText = (...choices) => choices.find((choice) => typeof choice === "string");

  /**
   * Reads the notification in an APNs or Declarative Web Push payload, as the Rust side does in
   * `PushMessage::notification`.
   * @param {Uint8Array} bytes
   * @returns {Alert | undefined}
   */
  const alertOf = (bytes) => {
    /** @type {any} */
    let payload;
    try {
      payload = JSON.parse(new TextDecoder().decode(bytes));
    } catch {
      return undefined; // Only the app can read a payload that is not JSON.
    }
    const { aps, web_push: format, notification } = payload ?? {};
    if (typeof aps === "object" && aps !== null && !Array.isArray(aps)) {
      const { alert, sound, badge, category } = aps;
      /** @type {(plain: unknown, prefix: string) => string} */
      const text = (plain, prefix) => firstText(plain, alert?.[`${prefix}loc-key`]) ?? "";
      const lines = [text(alert?.subtitle, "subtitle-"), text(firstText(alert, alert?.body), "")];
      const body = lines.filter((line) => line !== "").join("\n");
      return { title: text(alert?.title, "title-"), body, silent: sound === undefined, badge, category };
    }
    if (format !== 8030 || typeof notification?.title !== "string") return undefined;
    const { title, body, tag, silent } = notification;
    const badge = Number(payload.app_badge ?? notification.app_badge ?? NaN);
    return { title, body: firstText(body) ?? "", tag: firstText(tag), silent: silent === true, badge };
  };

  /** @type {(alert: Alert, id: number, bytes: number[]) => Promise<void>} */
  const show = async ({ title, body, tag, silent, badge, category }, id, bytes) => {
    if (title !== "" || body !== "") {
      /** @type {Settings | undefined} */
      const app = await request("settings", (settings) => settings.get("app"));
      const { actions = [], foreground = [] } = app?.categories[category ?? ""] ?? {};
      const data = { apphooks: { shown: { alert: { id, bytes } }, foreground } };
      const options = { body, tag: tag || `apphooks-push-${id}`, renotify: true, silent, icon: app?.icon, actions, data };
      await worker.registration.showNotification(title || (app?.name ?? ""), options);
    }
    if (badge !== undefined && Number.isInteger(badge) && badge >= 0) await worker.navigator.setAppBadge?.(badge);
  };

  /** @type {(bytes: Uint8Array) => Promise<void>} */
  const receive = async (bytes) => {
    // If a tab has the focus, the app decides how to show the notification.
    const isAlertShown = !(await tabs()).some((tab) => tab.focused);
    const [id, list, alert] = [newId(), Array.from(bytes), isAlertShown ? alertOf(bytes) : undefined];
    try {
      await store(id, { push: { bytes: list, isAlertShown } }, false);
      await tellLeader();
    } finally {
      if (alert !== undefined) await show(alert, id, list);
    }
  };

  /** @type {(event: NotificationEvent & { reply?: string | null }) => Promise<void>} */
  const respond = async ({ notification, action: button, reply: text }) => {
    const { shown, foreground } = notification.data.apphooks;
    const isForeground = button === "" || foreground.includes(button);
    const action = button === "" ? "default" : typeof text === "string" ? { reply: { button, text } } : { button };
    notification.close();
    await store(newId(), { response: { shown, action } }, isForeground).finally(isForeground ? raiseTab : tellLeader);
  };

  /** @returns {Promise<void>} */
  const raiseTab = async () => {
    const tab = await frontTab();
    if (tab === undefined) await worker.clients.openWindow(`${worker.registration.scope}?apphooks-notification`);
    else await tab.focus().finally(() => tell(tab, "click"));
  };

  /** @type {(notification: Notification) => Promise<void>} */
  const dismiss = async ({ data }) => {
    // A dismissal is not kept for a later start.
    if ((await tabs()).length === 0) return;
    await store(newId(), { response: { shown: data.apphooks.shown, action: "dismiss" } }, false);
    await tellLeader();
  };

  /** Events are handled one at a time, so that they are stored in their order. */
  let last = Promise.resolve();
  /** @type {(event: ExtendableEvent, work: () => Promise<void>) => void} */
  const handle = (event, work) => event.waitUntil((last = last.then(work, work)));

  worker.addEventListener("push", (event) => {
    handle(event, () => receive(new Uint8Array(event.data?.arrayBuffer() ?? new ArrayBuffer(0))));
  });
  worker.addEventListener("notificationclick", (event) => {
    if (event.notification.data?.apphooks) handle(event, () => respond(event));
  });
  worker.addEventListener("notificationclose", (event) => {
    if (event.notification.data?.apphooks) handle(event, () => dismiss(event.notification));
  });
}
