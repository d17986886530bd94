#if canImport(SwiftUI)
  import Foundation
  import SwiftUI

  // Each modifier subscribes while its view is shown inside an `AppWindowGroup`. A link, a response
  // or a push is done when its handler has returned.
  extension View {
    /// Calls `handler` with each link or file that this scene receives, including those that
    /// arrived before the view appeared.
    ///
    /// Use this in place of `onOpenURL`, which misses links that are waiting or that were left by
    /// an earlier run.
    public func onLink(_ handler: @escaping @MainActor (String) async -> Void) -> some View {
      subscribe { _, scene in
        for await link in scene.links { await handler(link) }
      }
    }

    /// Calls `handler` with the device token or the registration error, and again at each change.
    public func onDeviceToken(
      _ handler: @escaping @MainActor (Result<Data, AppHooksError>) async -> Void
    ) -> some View {
      subscribe { app, _ in
        for await token in app.deviceTokens { await handler(token) }
      }
    }

    /// Calls `handler` with each push, and passes its result to the system. If several scenes have
    /// a handler, the frontmost receives the push.
    ///
    /// An app that starts in the background has no views. Handle its pushes in Rust, or with
    /// ``Application/handlePushes(_:)``.
    public func onPush(_ handler: @escaping @MainActor (Push) async -> FetchResult) -> some View {
      subscribe { _, scene in await scene.handlePushes(handler) }
    }

    /// Calls `handler` with each response to a notification. If several scenes have a handler, the
    /// frontmost receives the response.
    public func onNotificationResponse(
      _ handler: @escaping @MainActor (NotificationResponse) async -> Void
    ) -> some View {
      subscribe { _, scene in
        for await response in scene.notificationResponses { await handler(response) }
      }
    }

    /// Calls `handler` to choose how each notification is shown while the app is in front.
    public func presentationOptions(
      _ handler: @escaping @MainActor (UserNotification) async -> PresentationOptions
    ) -> some View {
      subscribe { app, _ in await app.handlePresentation(handler) }
    }

    private func subscribe(
      _ loop: @escaping @MainActor (Application, AppScene) async -> Void
    ) -> some View {
      modifier(Subscriber(loop: loop))
    }
  }

  private struct Subscriber: ViewModifier {
    let loop: @MainActor (Application, AppScene) async -> Void
    @Environment(AppScene.self) private var scene: AppScene

    func body(content: Content) -> some View {
      content.task(id: scene.id) { await loop(scene.app, scene) }
    }
  }
#endif
