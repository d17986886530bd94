#if canImport(SwiftUI)
  import AppHooksBinding
  import Foundation
  import UserNotifications

  /// Implements the system calls that return an answer. tvOS shows no notifications.
  final class AppleServices: Services {
    /// `nil` on tvOS, and outside an app bundle, where asking for the center raises an exception
    /// that ends the process.
    static var center: UNUserNotificationCenter? {
      #if os(tvOS)
        return nil
      #else
        let bundle: Bundle = .main
        let isApp: Bool = bundle.bundleIdentifier != nil && bundle.bundleURL.pathExtension == "app"
        return isApp ? .current() : nil
      #endif
    }

    func setCategories(categories: [NotificationCategory]) {
      #if !os(tvOS)
        Self.center?.setNotificationCategories(Set(categories.map(UNNotificationCategory.make)))
      #endif
    }

    func authorizationStatus() async -> Int32? {
      guard let center: UNUserNotificationCenter = Self.center else { return nil }
      return Int32(clamping: await center.notificationSettings().authorizationStatus.rawValue)
    }

    func requestAuthorization() async -> String? {
      await failure { _ = try await $0.requestAuthorization(options: [.alert, .sound, .badge]) }
    }

    func add(request: NotificationRequest) async -> String? {
      #if os(tvOS)
        return "tvOS shows no notifications"
      #else
        return await failure { try await $0.add(UNNotificationRequest.make(request)) }
      #endif
    }

    func pendingIdentifiers() async -> [String] {
      await Self.center?.pendingNotificationRequests().map(\.identifier) ?? []
    }

    func removePending(identifiers: [String]) async {
      Self.center?.removePendingNotificationRequests(withIdentifiers: identifiers)
    }

    func delivered() async -> [ShownNotification] {
      #if os(tvOS)
        return []
      #else
        return await Self.center?.deliveredNotifications().map { ShownNotification($0) } ?? []
      #endif
    }

    func removeDelivered(identifiers: [String]) async {
      #if !os(tvOS)
        Self.center?.removeDeliveredNotifications(withIdentifiers: identifiers)
      #endif
    }

    func setBadge(count: UInt32) async -> String? {
      #if os(watchOS)
        return "watchOS has no badge"
      #else
        return await failure { try await $0.setBadgeCount(Int(clamping: count)) }
      #endif
    }

    func openLink(link: String) async -> Bool {
      guard let url: URL = URL(string: link) else { return false }
      return await System.open(url)
    }

    private func failure(of call: (UNUserNotificationCenter) async throws -> Void) async -> String?
    {
      guard let center: UNUserNotificationCenter = Self.center else {
        return "this program has no notification center"
      }
      do {
        try await call(center)
        return nil
      } catch {
        return String(describing: error)
      }
    }
  }
#endif
