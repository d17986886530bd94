#if canImport(WatchKit) && os(watchOS)
  import AppHooksBinding
  import Foundation
  import WatchKit
  import os

  /// The application delegate, which launches the app and forwards WatchKit's callbacks to it.
  ///
  /// Declare it in your SwiftUI `App`:
  ///
  /// ```swift
  /// @WKApplicationDelegateAdaptor private var delegate: AppHooksDelegate
  /// ```
  ///
  /// A subclass must call `super` in each method that it overrides.
  @MainActor
  open class AppHooksDelegate: NSObject, WKApplicationDelegate {
    open func applicationDidFinishLaunching() {
      Application.shared.connectToSystem()
      Application.shared.receive(.didFinishLaunching)
    }

    open func handle(_ userActivity: NSUserActivity) {
      Application.shared.receive(.activate(session: nil, cause: Cause(userActivity)))
    }

    open func didRegisterForRemoteNotifications(withDeviceToken deviceToken: Data) {
      Application.shared.receive(.deviceToken(token: deviceToken))
    }

    open func didFailToRegisterForRemoteNotificationsWithError(_ error: any Error) {
      Application.shared.receive(.registrationFailure(message: error.localizedDescription))
    }

    open func didReceiveRemoteNotification(
      _ userInfo: [AnyHashable: Any],
      fetchCompletionHandler completionHandler: @escaping (WKBackgroundFetchResult) -> Void
    ) {
      Application.shared.receivePush(json(userInfo)) { result in
        switch result {
        case .noData: completionHandler(.noData)
        case .failed: completionHandler(.failed)
        case .newData: completionHandler(.newData)
        }
      }
    }

    /// Runs the app's refreshes, and completes every task. A subclass must pass to `super` only the
    /// tasks that it does not handle itself.
    open func handle(_ backgroundTasks: Set<WKRefreshBackgroundTask>) {
      for task in backgroundTasks {
        guard task is WKApplicationRefreshBackgroundTask else {
          task.setTaskCompletedWithSnapshot(false)
          continue
        }
        let expire: @MainActor () -> Void = Application.shared.refresh {
          task.setTaskCompletedWithSnapshot($0 == .newData)
        }
        task.expirationHandler = { @Sendable in
          Task { @MainActor in expire() }
        }
      }
    }
  }

  /// Performs the app's requests with WatchKit.
  @MainActor
  enum System {
    static let device: Device = .watch
    private static var workHasEnded: DispatchSemaphore?

    /// Always returns `true`, because watchOS does not report whether the link was opened.
    static func open(_ url: URL) async -> Bool {
      WKApplication.shared().openSystemURL(url)
      return true
    }

    static func perform(_ request: SystemRequest) {
      let application: WKApplication = .shared()
      switch request {
      case .keepAlive(let isBusy): keepAlive(isBusy)
      case .registerForPush: application.registerForRemoteNotifications()
      case .unregisterFromPush: application.unregisterForRemoteNotifications()
      case .scheduleRefresh(let date):
        application.scheduleBackgroundRefresh(withPreferredDate: date, userInfo: nil) {
          @Sendable error in
          if let error {
            logger.warning(
              "The system refused a refresh: \(error.localizedDescription, privacy: .public)")
          }
        }
      case .endProcess: exit(EXIT_FAILURE)
      // A watch has one window and no settings to open.
      case .openScene, .destroyScene, .lockOrientation, .openSettings, .didExit: break
      }
    }

    private static func keepAlive(_ isBusy: Bool) {
      workHasEnded?.signal()
      workHasEnded = isBusy ? DispatchSemaphore(value: 0) : nil
      guard let ended: DispatchSemaphore = workHasEnded else { return }
      // The activity lasts until the block's first call returns. A second call means time is up.
      ProcessInfo.processInfo.performExpiringActivity(withReason: "apphooks") { isExpired in
        if isExpired { ended.signal() } else { ended.wait() }
      }
    }
  }
#endif
