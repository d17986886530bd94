// Converts Apple's objects to plain values. The Rust core decides what they mean.

#if canImport(SwiftUI)
  import AppHooksBinding
  import Foundation
  import UserNotifications

  /// Returns a dictionary as JSON. The result is empty if the dictionary is not valid JSON, because
  /// the serializer would raise an exception.
  func json(_ dictionary: [AnyHashable: Any]) -> Data {
    guard JSONSerialization.isValidJSONObject(dictionary) else { return Data() }
    return (try? JSONSerialization.data(withJSONObject: dictionary, options: .sortedKeys)) ?? Data()
  }

  extension Cause {
    init(_ urls: [URL]) {
      self = .links(links: urls.map(\.absoluteString))
    }

    init(_ activity: NSUserActivity) {
      let entries: [String: Any] = activity.userInfo as? [String: Any] ?? [:]
      self = .activity(
        activityType: activity.activityType, link: activity.webpageURL?.absoluteString,
        info: entries.compactMapValues { $0 as? String ?? ($0 as? NSNumber)?.stringValue })
    }
  }

  #if !os(tvOS)
    extension ShownNotification {
      init(_ notification: UNNotification) {
        let request: UNNotificationRequest = notification.request
        self.init(
          identifier: request.identifier, isPush: request.trigger is UNPushNotificationTrigger,
          userInfo: json(request.content.userInfo), date: notification.date)
      }
    }

    extension Response {
      init(_ response: UNNotificationResponse) {
        self.init(
          notification: ShownNotification(response.notification),
          actionIdentifier: response.actionIdentifier,
          text: (response as? UNTextInputNotificationResponse)?.userText)
      }
    }

    extension UNNotificationCategory {
      static func make(_ category: NotificationCategory) -> UNNotificationCategory {
        UNNotificationCategory(
          identifier: category.id, actions: category.buttons.map(UNNotificationAction.make),
          intentIdentifiers: [], options: .customDismissAction)
      }
    }

    extension UNNotificationAction {
      static func make(_ button: NotificationButton) -> UNNotificationAction {
        let options: UNNotificationActionOptions = button.isForeground ? .foreground : []
        guard let placeholder: String = button.replyPlaceholder else {
          return UNNotificationAction(identifier: button.id, title: button.title, options: options)
        }
        return UNTextInputNotificationAction(
          identifier: button.id, title: button.title, options: options,
          textInputButtonTitle: button.title, textInputPlaceholder: placeholder)
      }
    }

    extension UNNotificationRequest {
      static func make(_ request: NotificationRequest) -> UNNotificationRequest {
        let content: UNMutableNotificationContent = UNMutableNotificationContent()
        content.title = request.content.title
        content.subtitle = request.content.subtitle
        content.body = request.content.body
        content.threadIdentifier = request.content.thread ?? ""
        content.categoryIdentifier = request.category
        content.badge = request.content.badge.map { NSNumber(value: $0) }
        content.userInfo = request.userInfo
        switch request.content.sound {
        case .silent: content.sound = nil
        #if !os(watchOS)
          case .named(let name):
            content.sound = UNNotificationSound(named: UNNotificationSoundName(name))
        #endif
        default: content.sound = .default
        }
        switch request.content.urgency {
        case .low: content.interruptionLevel = .passive
        case .high: content.interruptionLevel = .timeSensitive
        case .critical: content.interruptionLevel = .critical
        case nil: content.interruptionLevel = .active
        }
        let trigger: UNNotificationTrigger? = request.secondsFromNow.map {
          UNTimeIntervalNotificationTrigger(timeInterval: $0, repeats: false)
        }
        return UNNotificationRequest(
          identifier: request.identifier, content: content, trigger: trigger)
      }
    }
  #endif
#endif
