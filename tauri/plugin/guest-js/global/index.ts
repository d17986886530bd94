// The entry point of the script that Tauri injects into each page with `withGlobalTauri`.

import * as apphooks from '../index.js'
import * as autostart from '../official/autostart.js'
import * as deepLink from '../official/deep-link.js'
import * as notification from '../official/notification.js'
import * as windowState from '../official/window-state.js'

const tauri = (window as { __TAURI__?: object }).__TAURI__
for (const [name, value] of Object.entries({ apphooks, autostart, deepLink, notification, windowState })) {
  // If the app still has an official plugin, that plugin keeps its name, whichever loads first.
  if (tauri !== undefined && !(name in tauri)) {
    Object.defineProperty(tauri, name, { value, configurable: true })
  }
}
