#if canImport(UIKit) && (os(iOS) || os(tvOS))
  import AppHooksBinding
  import Combine
  import UIKit

  /// Forwards a scene's callbacks. SwiftUI puts this delegate into the scene's environment, and
  /// `Info.plist` refers to it by its Objective-C name.
  @MainActor @objc(AppHooksSceneDelegate)
  final class SceneDelegate: NSObject, UIWindowSceneDelegate, ObservableObject {
    /// The session's id. It is `nil` for an external display, which gets no scene of the app.
    @Published private(set) var session: String?

    func scene(
      _ scene: UIScene, willConnectTo session: UISceneSession,
      options connectionOptions: UIScene.ConnectionOptions
    ) {
      guard session.role == .windowApplication else { return }
      var causes: [Cause] = [Cause(connectionOptions.urlContexts.map { $0.url })]
      causes += connectionOptions.userActivities.map { Cause($0) }
      #if os(iOS)
        causes += connectionOptions.shortcutItem.map { [.shortcut(id: $0.type)] } ?? []
        let response: Response? = connectionOptions.notificationResponse.map { Response($0) }
      #else
        let response: Response? = nil
      #endif
      self.session = session.persistentIdentifier
      forward { .connect(session: $0, causes: causes, response: response) }
    }

    func sceneDidDisconnect(_ scene: UIScene) {
      forward { .disconnect(session: $0) }
    }

    func sceneWillEnterForeground(_ scene: UIScene) {
      forward { .phase(session: $0, phase: .inactive) }
    }

    func sceneDidBecomeActive(_ scene: UIScene) {
      forward { .phase(session: $0, phase: .active) }
    }

    func sceneWillResignActive(_ scene: UIScene) {
      forward { .phase(session: $0, phase: .inactive) }
    }

    func sceneDidEnterBackground(_ scene: UIScene) {
      forward { .phase(session: $0, phase: .background) }
    }

    func scene(_ scene: UIScene, openURLContexts contexts: Set<UIOpenURLContext>) {
      forward { .activate(session: $0, cause: Cause(contexts.map { $0.url })) }
    }

    func scene(_ scene: UIScene, continue userActivity: NSUserActivity) {
      forward { .activate(session: $0, cause: Cause(userActivity)) }
    }

    #if os(iOS)
      func windowScene(
        _ windowScene: UIWindowScene, performActionFor shortcutItem: UIApplicationShortcutItem,
        completionHandler: @escaping (Bool) -> Void
      ) {
        forward { .activate(session: $0, cause: .shortcut(id: shortcutItem.type)) }
        completionHandler(true)
      }
    #endif

    private func forward(_ callback: (_ session: String) -> Callback) {
      if let session {
        Application.shared.receive(callback(session))
      }
    }
  }
#endif
