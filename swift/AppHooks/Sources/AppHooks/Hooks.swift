import AppHooksBinding
import Foundation

extension Application {
  /// Each activation: launches, links, shortcuts, taps and activities, in their order of arrival.
  public var activations: Events<Activation> { activations(of: nil) }

  /// Each link or file, as it arrived. The router opens the link whether or not anything reads
  /// this.
  public var links: Events<String> { links(of: nil) }

  /// Each response of the user to a notification.
  public var notificationResponses: Events<NotificationResponse> { responses(of: nil) }

  /// The app's current phase, and then each change.
  public var phases: Events<AppPhase> { phases(of: nil) }

  /// Each device token or registration error, including a result from before the loop began.
  public var deviceTokens: Events<Result<Data, AppHooksError>> {
    Events(app: self, topic: .pushStates) { event in
      switch event {
      case .pushState(.registered(let token)): .success(token)
      case .pushState(.failed(let error)): .failure(error)
      default: nil
      }
    }
  }

  /// An event each time the system is short of memory.
  public var memoryWarnings: Events<Void> { signals(.memoryWarnings) }

  /// An event each time the clock jumps or the time zone changes.
  public var timeChanges: Events<Void> { signals(.timeChanges) }

  /// A report of each delivery that will not reach its handler, such as a link that has expired.
  public var undelivered: Events<Undelivered> {
    Events(app: self, topic: .undelivered) {
      if case .undelivered(let report) = $0 { report } else { nil }
    }
  }

  /// Each failure to read or save a stored file.
  public var storageProblems: Events<StorageProblem> {
    Events(app: self, topic: .storageProblems) {
      if case .storageProblem(let problem) = $0 { problem } else { nil }
    }
  }

  /// Calls `handler` for each push, until the task is cancelled.
  ///
  /// The system receives the best result of all handlers: `newData`, then `failed`, then `noData`.
  public func handlePushes(_ handler: @MainActor (Push) async -> FetchResult) async {
    await handlePushes(of: nil, handler)
  }

  /// Calls `handler` to choose how each notification is shown while the app is in front, until the
  /// task is cancelled.
  public func handlePresentation(
    _ handler: @MainActor (UserNotification) async -> PresentationOptions
  ) async {
    let requests: Events<UserNotification> = Events(app: self, topic: .presentations) {
      if case .presentation(let notification) = $0 { notification } else { nil }
    }
    await requests.answerEach { .presentation(await handler($0).rawValue) }
  }

  /// Calls `mayQuit` each time the user wants to quit, until the task is cancelled.
  ///
  /// Return `false` to keep the app running. Only macOS sends quit requests.
  public func handleQuitRequests(_ mayQuit: @MainActor () async -> Bool) async {
    await signals(.quitRequests).answerEach { _ in .quit(isAllowed: await mayQuit()) }
  }
}

extension AppScene {
  /// The activations that this scene receives. Each activation goes to exactly one scene.
  public var activations: Events<Activation> { app.activations(of: id) }

  /// The links and files in this scene's ``activations``.
  public var links: Events<String> { app.links(of: id) }

  /// Responses to notifications. Each goes to exactly one scene: the frontmost that subscribes.
  public var notificationResponses: Events<NotificationResponse> { app.responses(of: id) }

  /// The scene's current phase, and then each change.
  public var phases: Events<AppPhase> { app.phases(of: id) }

  /// Calls `handler` for each push that this scene receives, until the task is cancelled.
  ///
  /// Each push goes to the frontmost scene that handles pushes.
  public func handlePushes(_ handler: @MainActor (Push) async -> FetchResult) async {
    await app.handlePushes(of: id, handler)
  }
}

// The hooks that both the app and a scene have.
extension Application {
  fileprivate func activations(of scene: UInt64?) -> Events<Activation> {
    Events(app: self, topic: .activations(scene: scene)) {
      if case .activation(let activation) = $0 { activation } else { nil }
    }
  }

  fileprivate func links(of scene: UInt64?) -> Events<String> {
    Events(app: self, topic: .links(scene: scene)) {
      if case .link(let link) = $0 { link } else { nil }
    }
  }

  fileprivate func responses(of scene: UInt64?) -> Events<NotificationResponse> {
    Events(app: self, topic: .responses(scene: scene)) {
      if case .response(let response) = $0 { response } else { nil }
    }
  }

  fileprivate func phases(of scene: UInt64?) -> Events<AppPhase> {
    Events(app: self, topic: .phases(scene: scene)) {
      if case .phase(let phase) = $0 { phase } else { nil }
    }
  }

  fileprivate func handlePushes(
    of scene: UInt64?, _ handler: @MainActor (Push) async -> FetchResult
  ) async {
    let pushes: Events<Push> = Events(app: self, topic: .pushes(scene: scene)) {
      if case .push(let push) = $0 { push } else { nil }
    }
    await pushes.answerEach { .fetch(await handler($0)) }
  }

  private func signals(_ topic: Topic) -> Events<Void> {
    Events(app: self, topic: topic) { _ in () }
  }
}
