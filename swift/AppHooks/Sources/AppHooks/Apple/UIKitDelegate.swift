#if canImport(UIKit) && (os(iOS) || os(tvOS))
  import AppHooksBinding
  import UIKit
  import os

  /// The application delegate, which launches the app and forwards UIKit's callbacks to it.
  ///
  /// Declare it in your SwiftUI `App`:
  ///
  /// ```swift
  /// @UIApplicationDelegateAdaptor private var delegate: AppHooksDelegate
  /// ```
  ///
  /// A subclass must call `super` in each method that it overrides.
  @MainActor
  open class AppHooksDelegate: NSObject, UIApplicationDelegate {
    open func application(
      _ application: UIApplication,
      didFinishLaunchingWithOptions launchOptions: [UIApplication.LaunchOptionsKey: Any]? = nil
    ) -> Bool {
      BackgroundRefresh.register()
      Application.shared.connectToSystem()
      Application.shared.receive(.protectedData(isAvailable: application.isProtectedDataAvailable))
      Application.shared.receive(.didFinishLaunching)
      return true
    }

    open func application(
      _ application: UIApplication,
      configurationForConnecting connectingSceneSession: UISceneSession,
      options: UIScene.ConnectionOptions
    ) -> UISceneConfiguration {
      let configuration: UISceneConfiguration = UISceneConfiguration(
        name: nil, sessionRole: connectingSceneSession.role)
      configuration.delegateClass = SceneDelegate.self
      return configuration
    }

    open func application(
      _ application: UIApplication, didDiscardSceneSessions sceneSessions: Set<UISceneSession>
    ) {
      for session in sceneSessions {
        Application.shared.receive(.discard(session: session.persistentIdentifier))
      }
    }

    open func application(
      _ application: UIApplication,
      didRegisterForRemoteNotificationsWithDeviceToken deviceToken: Data
    ) {
      Application.shared.receive(.deviceToken(token: deviceToken))
    }

    open func application(
      _ application: UIApplication,
      didFailToRegisterForRemoteNotificationsWithError error: any Error
    ) {
      Application.shared.receive(.registrationFailure(message: error.localizedDescription))
    }

    open func application(
      _ application: UIApplication, didReceiveRemoteNotification userInfo: [AnyHashable: Any],
      fetchCompletionHandler completionHandler: @escaping (UIBackgroundFetchResult) -> Void
    ) {
      Application.shared.receivePush(json(userInfo)) { result in
        switch result {
        case .noData: completionHandler(.noData)
        case .failed: completionHandler(.failed)
        case .newData: completionHandler(.newData)
        }
      }
    }

    open func applicationDidReceiveMemoryWarning(_ application: UIApplication) {
      Application.shared.receive(.memoryWarning)
    }

    open func applicationProtectedDataWillBecomeUnavailable(_ application: UIApplication) {
      Application.shared.receive(.protectedData(isAvailable: false))
    }

    open func applicationProtectedDataDidBecomeAvailable(_ application: UIApplication) {
      Application.shared.receive(.protectedData(isAvailable: true))
    }

    open func applicationWillTerminate(_ application: UIApplication) {
      Application.shared.receive(.willTerminate)
    }

    #if os(iOS)
      open func application(
        _ application: UIApplication, supportedInterfaceOrientationsFor window: UIWindow?
      ) -> UIInterfaceOrientationMask {
        let session: String = window?.windowScene?.session.persistentIdentifier ?? ""
        return System.orientations[session]
          ?? application.supportedInterfaceOrientations(for: window)
      }
    #endif
  }

  /// Performs the app's requests with UIKit.
  @MainActor
  enum System {
    #if os(iOS)
      static let device: Device = UIDevice.current.userInterfaceIdiom == .pad ? .tablet : .phone
      fileprivate static var orientations: [String: UIInterfaceOrientationMask] = [:]
    #else
      static let device: Device = .tv
    #endif
    private static var backgroundTask: UIBackgroundTaskIdentifier = .invalid

    static func open(_ url: URL) async -> Bool {
      await UIApplication.shared.open(url)
    }

    static func perform(_ request: SystemRequest) {
      let application: UIApplication = .shared
      switch request {
      case .keepAlive(let isBusy): keepAlive(isBusy)
      case .openScene(let id, let activityType, let info):
        let activity: NSUserActivity = NSUserActivity(activityType: activityType)
        activity.userInfo = info
        application.requestSceneSessionActivation(
          session(id), userActivity: activity, options: nil, errorHandler: log)
      case .destroyScene(let id):
        guard let session: UISceneSession = session(id) else { return }
        application.requestSceneSessionDestruction(session, options: nil, errorHandler: log)
      case .lockOrientation(let id, let orientation): lock(id, to: orientation)
      case .registerForPush: application.registerForRemoteNotifications()
      case .unregisterFromPush: application.unregisterForRemoteNotifications()
      case .openSettings:
        guard let url: URL = URL(string: UIApplication.openSettingsURLString) else { return }
        application.open(url, options: [:], completionHandler: nil)
      case .scheduleRefresh(let date): BackgroundRefresh.schedule(at: date)
      case .endProcess: exit(EXIT_FAILURE)
      // The system is ending the process.
      case .didExit: break
      }
    }

    private static func session(_ id: String?) -> UISceneSession? {
      UIApplication.shared.openSessions.first { $0.persistentIdentifier == id }
    }

    private nonisolated static func log(_ error: any Error) {
      logger.warning(
        "The system refused a request about a scene: \(error.localizedDescription, privacy: .public)"
      )
    }

    private static func keepAlive(_ isBusy: Bool) {
      let ended: UIBackgroundTaskIdentifier = backgroundTask
      backgroundTask = .invalid
      if isBusy {
        // An app that lets the time run out without ending its task is killed.
        backgroundTask = UIApplication.shared.beginBackgroundTask(withName: "apphooks") {
          MainActor.assumeIsolated { keepAlive(false) }
        }
      }
      if ended != .invalid {
        UIApplication.shared.endBackgroundTask(ended)
      }
    }

    private static func lock(_ id: String, to orientation: Orientation?) {
      #if os(iOS)
        orientations[id] = orientation.map { $0 == .portrait ? .portrait : .landscape }
        let window: UIWindow? = (session(id)?.scene as? UIWindowScene)?.keyWindow
        window?.rootViewController?.setNeedsUpdateOfSupportedInterfaceOrientations()
      #endif
    }
  }
#endif
