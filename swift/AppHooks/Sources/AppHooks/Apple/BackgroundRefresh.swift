#if canImport(BackgroundTasks) && (os(iOS) || os(tvOS))
  import AppHooksBinding
  import BackgroundTasks
  import Foundation
  import os

  /// The one task that all of the app's refreshes share.
  @MainActor
  enum BackgroundRefresh {
    private static let identifier: String = "\(Bundle.main.bundleIdentifier ?? "").refresh"
    private static var isRegistered: Bool = false

    /// Registers the task, if `Info.plist` permits it. Call this before the launch finishes.
    static func register() {
      let key: String = "BGTaskSchedulerPermittedIdentifiers"
      let permitted: [String] = Bundle.main.object(forInfoDictionaryKey: key) as? [String] ?? []
      guard permitted.contains(identifier) else { return }
      isRegistered = BGTaskScheduler.shared.register(
        forTaskWithIdentifier: identifier, using: .main
      ) { task in
        nonisolated(unsafe) let task: BGTask = task
        MainActor.assumeIsolated { run(task) }
      }
    }

    static func schedule(at date: Date) {
      // A request for a task that is not registered raises an exception.
      guard isRegistered else {
        return logger.error("Info.plist permits no refresh; write it anew with `apphooks manifest`")
      }
      let request: BGAppRefreshTaskRequest = BGAppRefreshTaskRequest(identifier: identifier)
      request.earliestBeginDate = date
      do {
        try BGTaskScheduler.shared.submit(request)
      } catch {
        logger.warning(
          "The system refused a refresh: \(error.localizedDescription, privacy: .public)")
      }
    }

    private static func run(_ task: BGTask) {
      let expire: @MainActor () -> Void = Application.shared.refresh {
        task.setTaskCompleted(success: $0 != .failed)
      }
      // The system may call this handler on any thread.
      task.expirationHandler = { @Sendable in
        Task { @MainActor in expire() }
      }
    }
  }
#endif
