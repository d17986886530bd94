#if canImport(SwiftUI)
  import AppHooksBinding
  import Foundation
  import os

  let logger: Logger = Logger(subsystem: "org.apphooks", category: "AppHooks")

  extension Application {
    /// The app of this process. ``AppHooksDelegate`` launches it.
    public static let shared: Application = Application(
      folder: folder, device: System.device, services: AppleServices(), perform: System.perform)

    private static var folder: URL {
      #if os(tvOS)
        // tvOS lets an app write only to the caches folder, which the system may empty.
        let parent: URL = .cachesDirectory
      #else
        let parent: URL = .applicationSupportDirectory
      #endif
      let name: String = Bundle.main.bundleIdentifier ?? ProcessInfo.processInfo.processName
      return parent.appending(path: name)
    }

    /// Subscribes to notification responses and time changes. Call this before the launch finishes,
    /// or the tap that started the app is lost.
    func connectToSystem() {
      #if !os(tvOS)
        AppleServices.center?.delegate = NotificationCenterDelegate.shared
      #endif
      forward(.NSSystemClockDidChange, as: .clockChange)
      forward(.NSSystemTimeZoneDidChange, as: .zoneChange)
    }

    private func forward(_ name: Notification.Name, as callback: Callback) {
      _ = NotificationCenter.default.addObserver(forName: name, object: nil, queue: .main) { _ in
        MainActor.assumeIsolated { Application.shared.receive(callback) }
      }
    }
  }
#endif
