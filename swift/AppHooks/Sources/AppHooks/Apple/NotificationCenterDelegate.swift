#if canImport(SwiftUI) && !os(tvOS)
  import AppHooksBinding
  import Foundation
  import UserNotifications

  /// Forwards the notification center's callbacks. The center may call on any thread, so each call
  /// moves to the main queue, which keeps their order.
  final class NotificationCenterDelegate: NSObject, UNUserNotificationCenterDelegate, Sendable {
    /// Keeps the delegate alive, because the center holds only a weak reference.
    static let shared: NotificationCenterDelegate = NotificationCenterDelegate()

    func userNotificationCenter(
      _ center: UNUserNotificationCenter, willPresent notification: UNNotification,
      withCompletionHandler completionHandler: @escaping (UNNotificationPresentationOptions) -> Void
    ) {
      let shown: ShownNotification = ShownNotification(notification)
      nonisolated(unsafe) let done: (UNNotificationPresentationOptions) -> Void = completionHandler
      DispatchQueue.main.async {
        Application.shared.willPresent(shown) {
          done(UNNotificationPresentationOptions(rawValue: $0))
        }
      }
    }

    func userNotificationCenter(
      _ center: UNUserNotificationCenter, didReceive response: UNNotificationResponse,
      withCompletionHandler completionHandler: @escaping () -> Void
    ) {
      let given: Response = Response(response)
      nonisolated(unsafe) let done: () -> Void = completionHandler
      DispatchQueue.main.async {
        Application.shared.receive(given) { done() }
      }
    }
  }
#endif
