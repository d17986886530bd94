import AppHooksBinding

/// Shows and schedules the app's notifications.
///
/// Get it from ``Application/notifications``. Each method that throws can also throw `ended`, if
/// the app has ended.
///
/// ```swift
/// let tea = UserNotification(id: "tea", title: "Tea is ready", link: "/timer")
/// try app.notifications.schedule(tea, .after(seconds: 240))
/// ```
@MainActor
public struct Notifications {
  fileprivate let app: Application

  /// Asks the user for permission to show notifications, unless the system has asked before.
  ///
  /// - Throws: `system` if the system shows no prompt, for example because the app's bundle is
  ///   badly signed.
  @discardableResult
  public func requestPermission() async throws(AppHooksError) -> NotificationPermission {
    try await app.call { try await $0.requestPermission() }
  }

  /// Opens the system's settings, where the user can change the permission.
  ///
  /// - Throws: `unsupported` on watchOS.
  public func openSettings() async throws(AppHooksError) {
    try await app.call { try await $0.openSettings() }
  }

  /// Shows a notification now.
  ///
  /// - Throws: `denied` without the permission, `invalid` for an undeclared category, invalid
  ///   buttons or a payload that is not JSON, `tooLarge` above 32 KiB, `unsupported` on tvOS, and
  ///   `system` if the system refuses.
  public func post(_ notification: UserNotification) async throws(AppHooksError) {
    try await app.call { try await $0.post(notification: notification) }
  }

  /// Schedules a notification. It is shown even if the app is closed when it fires.
  ///
  /// - Throws: `invalid` if the trigger can never fire or too many notifications are pending, and
  ///   for an undeclared category, invalid buttons or a payload that is not JSON. `tooLarge` above
  ///   32 KiB.
  public func schedule(
    _ notification: UserNotification, _ trigger: NotificationTrigger
  ) throws(AppHooksError) {
    try app.call { try $0.schedule(notification: notification, trigger: trigger) }
  }

  /// Returns the scheduled notifications, soonest first.
  ///
  /// - Throws: `ended` if the app has ended.
  public func pending() throws(AppHooksError) -> [PendingNotification] {
    try typed { try app.engine.get().pendingNotifications() }
  }

  /// Cancels the scheduled notification with this id. Returns whether there was one.
  @discardableResult
  public func removePending(id: String) -> Bool {
    app.attempt { try $0.removePending(id: id) } ?? false
  }

  /// Removes the shown notification with this id.
  ///
  /// - Throws: `unsupported` on tvOS.
  public func removeDelivered(id: String) async throws(AppHooksError) {
    try await app.call { try await $0.removeDelivered(id: id) }
  }

  /// Sets the number on the app's icon. Zero clears it.
  ///
  /// - Throws: `unsupported` on tvOS and watchOS, and `system` if the system refuses.
  public func setBadge(_ count: UInt32) async throws(AppHooksError) {
    try await app.call { try await $0.setBadge(count: count) }
  }
}

extension Application {
  /// Shows and schedules the app's notifications.
  public var notifications: Notifications { Notifications(app: self) }
}
