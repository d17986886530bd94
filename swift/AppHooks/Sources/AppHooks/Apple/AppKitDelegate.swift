#if canImport(AppKit) && os(macOS)
  import AppHooksBinding
  import AppKit
  import SwiftUI

  /// The application delegate, which launches the app and forwards AppKit's callbacks to it.
  ///
  /// Declare it in your SwiftUI `App`:
  ///
  /// ```swift
  /// @NSApplicationDelegateAdaptor private var delegate: AppHooksDelegate
  /// ```
  ///
  /// A subclass must call `super` in each method that it overrides.
  @MainActor
  open class AppHooksDelegate: NSObject, NSApplicationDelegate {
    open func applicationWillFinishLaunching(_ notification: Notification) {
      Application.shared.connectToSystem()
    }

    open func applicationDidFinishLaunching(_ notification: Notification) {
      Application.shared.receive(.didFinishLaunching)
    }

    open func applicationShouldHandleReopen(_ sender: NSApplication, hasVisibleWindows flag: Bool)
      -> Bool
    {
      // If there is no window, SwiftUI opens one, and connecting that window activates the app.
      if flag {
        Application.shared.receive(.activate(session: nil, cause: .icon))
      }
      return true
    }

    /// Forwards the links that SwiftUI has not given to any window.
    open func application(_ application: NSApplication, open urls: [URL]) {
      Application.shared.receive(.activate(session: nil, cause: Cause(urls)))
    }

    open func application(
      _ application: NSApplication, continue userActivity: NSUserActivity,
      restorationHandler: @escaping ([any NSUserActivityRestoring]) -> Void
    ) -> Bool {
      Application.shared.receive(.activate(session: nil, cause: Cause(userActivity)))
      return true
    }

    open func application(
      _ application: NSApplication,
      didRegisterForRemoteNotificationsWithDeviceToken deviceToken: Data
    ) {
      Application.shared.receive(.deviceToken(token: deviceToken))
    }

    open func application(
      _ application: NSApplication,
      didFailToRegisterForRemoteNotificationsWithError error: any Error
    ) {
      Application.shared.receive(.registrationFailure(message: error.localizedDescription))
    }

    open func application(
      _ application: NSApplication, didReceiveRemoteNotification userInfo: [String: Any]
    ) {
      Application.shared.receivePush(json(userInfo)) { _ in }
    }

    open func applicationShouldTerminate(_ sender: NSApplication) -> NSApplication.TerminateReply {
      // The event that asks an app to quit has a reason only at a logout, a restart or a shutdown.
      let event: NSAppleEventDescriptor? = NSAppleEventManager.shared().currentAppleEvent
      let isLoggingOut: Bool = event?.attributeDescriptor(forKeyword: kAEQuitReason) != nil
      switch Application.shared.shouldTerminate(isLoggingOut: isLoggingOut) {
      case .now: return .terminateNow
      case .cancel: return .terminateCancel
      case .later:
        System.owesReply = true
        return .terminateLater
      }
    }

    open func applicationWillTerminate(_ notification: Notification) {
      Application.shared.receive(.willTerminate)
    }
  }

  /// Performs the app's requests with AppKit.
  @MainActor
  enum System {
    static let device: Device = .mac
    /// Opens a window. The first window replaces this default with its own action, but a start at
    /// login may have no window.
    static var openWindow: @MainActor () -> Void = {
      EnvironmentValues().openWindow(id: windowGroupID)
    }
    /// The open windows, by session.
    static var windows: [String: NSWindow] = [:]
    fileprivate static var owesReply: Bool = false

    static func open(_ url: URL) async -> Bool {
      NSWorkspace.shared.open(url)
    }

    static func perform(_ request: SystemRequest) {
      let application: NSApplication = .shared
      switch request {
      case .openScene(nil, _, _): openWindow()
      case .openScene(let session?, _, _): windows[session]?.makeKeyAndOrderFront(nil)
      case .destroyScene(let session): windows[session]?.close()
      case .registerForPush: application.registerForRemoteNotifications()
      case .unregisterFromPush: application.unregisterForRemoteNotifications()
      case .openSettings:
        let pane: String = "x-apple.systempreferences:com.apple.preference.notifications"
        _ = URL(string: pane).map { NSWorkspace.shared.open($0) }
      case .didExit where owesReply: application.reply(toApplicationShouldTerminate: true)
      // Deferred, because AppKit may be inside `applicationShouldTerminate` for this quit.
      case .didExit: Task { application.terminate(nil) }
      // macOS never suspends an app, and runs no refresh for a closed app.
      case .keepAlive, .lockOrientation, .scheduleRefresh, .endProcess: break
      }
    }
  }
#endif
