// @ts-check
// What a page does through its service worker: notifications and push.

/** @type {Promise<ServiceWorkerRegistration> | undefined} */
let registering;

/**
 * Registers the worker at its first use, and waits until it is active.
 * @param {string} scope
 * @param {string} file
 * @returns {Promise<ServiceWorkerRegistration>}
 */
export function startWorker(scope, file) {
  registering ??= register(scope, file).catch((error) => {
    registering = undefined;
    throw error;
  });
  return registering;
}

/**
 * @param {string} scope
 * @param {string} file
 * @returns {Promise<ServiceWorkerRegistration>}
 */
async function register(scope, file) {
  const own = document.querySelector("meta[name=apphooks-worker]")?.getAttribute("content");
  const known = await navigator.serviceWorker.getRegistration(scope);
  // A scope can have only one worker, so ours must not replace the app's own.
  const registration =
    known?.scope === scope && !own ? known : await navigator.serviceWorker.register(new URL(own || file, scope), { scope });
  const starting = registration.active ? null : (registration.installing ?? registration.waiting);
  if (starting === null) return registration;
  return new Promise((resolve, reject) => {
    starting.addEventListener("statechange", () => {
      if (starting.state === "activated") resolve(registration);
      else if (starting.state === "redundant") reject(new Error("it failed while it was installed"));
    });
  });
}

/**
 * @param {ServiceWorkerRegistration} registration
 * @param {string} title
 * @param {string} options
 * @returns {Promise<void>}
 */
export async function show(registration, title, options) {
  await registration.showNotification(title, JSON.parse(options));
}

/**
 * @param {string} scope
 * @param {string} tag
 * @returns {Promise<void>}
 */
export async function withdraw(scope, tag) {
  const registration = await navigator.serviceWorker.getRegistration(scope);
  const shown = registration?.active ? await registration.getNotifications() : [];
  shown.filter((notification) => notification.tag === tag).forEach((notification) => notification.close());
}

/**
 * Returns the endpoint and the two keys, or an empty list if there is no subscription and no `key`
 * to create one with.
 * @param {ServiceWorkerRegistration} registration
 * @param {string | undefined} key The server's public key, in base64url.
 * @returns {Promise<string[]>}
 */
export async function subscribe({ pushManager }, key) {
  let subscription = await pushManager.getSubscription();
  if (key !== undefined && keyOf(subscription) !== key) {
    await subscription?.unsubscribe();
    subscription = await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key });
  }
  const { endpoint, keys } = subscription?.toJSON() ?? {};
  return endpoint === undefined || keys === undefined ? [] : [endpoint, keys.p256dh, keys.auth];
}

/**
 * @param {PushSubscription | null} subscription
 * @returns {string}
 */
function keyOf(subscription) {
  const bytes = new Uint8Array(subscription?.options.applicationServerKey ?? new ArrayBuffer(0));
  return btoa(String.fromCharCode(...bytes)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * @param {string} scope
 * @returns {Promise<void>}
 */
export async function unsubscribe(scope) {
  const registration = await navigator.serviceWorker.getRegistration(scope);
  await (await registration?.pushManager.getSubscription())?.unsubscribe();
}
