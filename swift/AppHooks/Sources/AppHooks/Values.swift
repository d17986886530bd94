// The plain values of the API. They and their docs are generated from `apphooks-swift`.

@_exported import struct AppHooksBinding.Activation
@_exported import enum AppHooksBinding.ActivationKind
@_exported import struct AppHooksBinding.AlertButton
@_exported import enum AppHooksBinding.AlertButtonRole
@_exported import struct AppHooksBinding.AppHooksError
@_exported import enum AppHooksBinding.AppPhase
@_exported import enum AppHooksBinding.AppStatus
@_exported import struct AppHooksBinding.Delivery
@_exported import enum AppHooksBinding.DeliveryContent
@_exported import enum AppHooksBinding.ErrorKind
@_exported import enum AppHooksBinding.FetchResult
@_exported import enum AppHooksBinding.LinkOutcome
@_exported import struct AppHooksBinding.Navigation
@_exported import enum AppHooksBinding.NotificationAction
@_exported import struct AppHooksBinding.NotificationButton
@_exported import enum AppHooksBinding.NotificationPermission
@_exported import struct AppHooksBinding.NotificationResponse
@_exported import enum AppHooksBinding.NotificationSound
@_exported import enum AppHooksBinding.NotificationTrigger
@_exported import enum AppHooksBinding.NotificationUrgency
@_exported import struct AppHooksBinding.PendingNotification
@_exported import struct AppHooksBinding.Push
@_exported import enum AppHooksBinding.PushState
@_exported import struct AppHooksBinding.SceneAlert
@_exported import struct AppHooksBinding.Screen
@_exported import struct AppHooksBinding.ScreenModal
@_exported import struct AppHooksBinding.ScreenTab
@_exported import struct AppHooksBinding.StorageProblem
@_exported import enum AppHooksBinding.StorageProblemKind
@_exported import struct AppHooksBinding.Undelivered
@_exported import enum AppHooksBinding.UndeliveredReason
@_exported import struct AppHooksBinding.UserNotification
@_exported import enum AppHooksBinding.Weekday

extension Screen: Identifiable {}
extension SceneAlert: Identifiable {}
extension UserNotification: Identifiable {}

extension Navigation {
  /// The stack of the tab that is shown, beginning with its root.
  public var stack: [Screen] {
    tabs.first { $0.name == selectedTab }?.stack ?? []
  }

  /// The screen that the user sees.
  public var top: Screen? {
    (modals.last?.stack ?? stack).last
  }
}

/// How to show a notification while the app is in front. An empty set hides the notification.
public struct PresentationOptions: OptionSet, Hashable, Sendable {
  /// The bits of `PresentationOptions` in Rust.
  public let rawValue: UInt32

  /// Creates the options from the bits of `PresentationOptions` in Rust.
  public init(rawValue: UInt32) {
    self.rawValue = rawValue
  }

  /// Shows the system's banner.
  public static let banner: Self = Self(rawValue: 1)
  /// Plays the notification's sound.
  public static let sound: Self = Self(rawValue: 1 << 1)
  /// Shows the notification's number on the app's icon.
  public static let badge: Self = Self(rawValue: 1 << 2)
  /// Adds the notification to the front scene's ``AppScene/banners``.
  public static let inApp: Self = Self(rawValue: 1 << 3)
  /// Shows the notification as if the app were not in front.
  public static let system: Self = [.banner, .sound, .badge]
}
