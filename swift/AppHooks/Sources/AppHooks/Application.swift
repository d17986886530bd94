import AppHooksBinding
import Foundation
import Observation

/// The app that the Rust core declares, with its events and the state that views observe.
///
/// The application delegate launches the app. A view gets it with `@Environment(Application.self)`,
/// and other code uses `Application.shared`.
///
/// ```swift
/// for await link in Application.shared.links {
///   await log.add(link) // the link is done when the loop's body ends
/// }
/// ```
@MainActor @Observable
public final class Application {
  /// Whether the app is starting, running or has ended. After a panic in Rust it stays `failed`.
  public private(set) var status: AppStatus = .starting(progress: 0)
  /// Whether the app is active, visible or in the background. It follows the most active scene.
  public private(set) var phase: AppPhase = .background
  /// Whether the app may show notifications.
  public private(set) var notificationPermission: NotificationPermission = .undetermined
  /// The state of the registration for push, with the device token or the error.
  public private(set) var pushState: PushState = .unregistered
  /// The scenes that have a window, beginning with the one that was last in front.
  public private(set) var scenes: [AppScene] = []

  nonisolated let engine: Result<Engine, AppHooksError>
  let device: Device
  let perform: @MainActor (SystemRequest) -> Void
  @ObservationIgnored var windows: WindowSessions = WindowSessions()
  @ObservationIgnored var repeatedLinks: RepeatedLinks = RepeatedLinks()
  @ObservationIgnored var isLoggingOut: Bool = false
  @ObservationIgnored private(set) var hasEnded: Bool = false
  @ObservationIgnored private var stores: [StoragePlace: Store] = [:]
  @ObservationIgnored private var waitingLoops: [CheckedContinuation<Void, Never>] = []

  /// Launches the app. `perform` executes the app's requests to the system that need no answer.
  init(
    folder: URL, device: Device, services: any Services,
    perform: @escaping @MainActor (SystemRequest) -> Void
  ) {
    let waker: Waker = Waker()
    self.device = device
    self.perform = perform
    engine = Result {
      try Engine(folder: folder.path, device: device, services: services, waker: waker)
    }.mapError(AppHooksError.init)
    waker.app = self
    if case .failure(let error) = engine {
      end(with: error)
    }
  }

  /// The user's settings, which all scenes share.
  public var settings: Store { store(at: .settings) }

  /// Returns the storage with this name, which has a file of its own.
  public func storage(named name: String) -> Store { store(at: .named(name)) }

  /// Saves all storages and scenes now, and blocks until they are on the disk.
  ///
  /// Changes are also saved automatically. Call this only if a change must be on the disk before
  /// the app continues.
  ///
  /// - Throws: `system` if a file cannot be written, and `ended` if the app has ended.
  public func save() throws(AppHooksError) {
    try call { try $0.save() }
  }

  /// Opens a link through the router, in the scene that its route belongs to.
  ///
  /// - Throws: `invalid` if the router cannot open the link, for example because no route matches.
  ///   `ended` if the app has ended.
  @discardableResult
  public func open(_ link: String) async throws(AppHooksError) -> LinkOutcome {
    try await call { try await $0.openLink(link: link, scene: nil) }
  }

  /// Requests a device token. The result arrives in ``pushState`` and ``deviceTokens``.
  public func registerForPush() {
    attempt { try $0.registerForPush() }
  }

  /// Ends the registration for push, and gives up the device token.
  ///
  /// - Throws: `ended` if the app has ended.
  public func unregisterFromPush() async throws(AppHooksError) {
    try await call { try await $0.unregisterFromPush() }
  }

  func scene(inSession session: String) -> AppScene? {
    scenes.first { $0.session == session }
  }

  func store(at place: StoragePlace) -> Store {
    let store: Store = stores[place] ?? Store(app: self, place: place)
    stores[place] = store
    return store
  }
}

// A turn follows each call into Rust, so the state shows the call's effect when the call returns.
extension Application {
  func call<Value>(_ work: (Engine) throws -> Value) throws(AppHooksError) -> Value {
    defer { turn() }
    return try typed { try work(engine.get()) }
  }

  func call<Value: Sendable>(
    _ work: @MainActor (Engine) async throws -> Value
  ) async throws(AppHooksError) -> Value {
    defer { turn() }
    return try await typed { try await work(engine.get()) }
  }

  /// Makes a call that does not throw to its caller. It can fail only by a panic, which ends the
  /// app, or because its scene or the app has ended, which is ignored.
  @discardableResult
  func attempt<Value>(_ work: (Engine) throws -> Value) -> Value? {
    do {
      return try call(work)
    } catch {
      report(error)
      return nil
    }
  }

  func report(_ error: AppHooksError) {
    if error.kind != .ended && !hasEnded {
      end(with: error)
    }
  }

  /// Runs one turn: lets the Rust core do its pending work, and copies its state.
  func turn() {
    defer { resumeLoops() }
    do {
      guard !hasEnded, let turn: Turn = try engine.get().turn() else { return }
      update(to: turn.state)
      for request in turn.requests {
        carryOut(request)
      }
    } catch {
      end(with: AppHooksError(error))
    }
  }

  /// Returns after the next turn, or when the task is cancelled.
  func nextTurn() async {
    await withTaskCancellationHandler {
      await withCheckedContinuation { waitingLoops.append($0) }
    } onCancel: {
      Task { @MainActor in self.resumeLoops() }
    }
  }

  private func resumeLoops() {
    let loops: [CheckedContinuation<Void, Never>] = waitingLoops
    waitingLoops = []
    for loop in loops {
      loop.resume()
    }
  }

  /// Ends the process of a failed app, except on macOS, so that the next link or push starts the
  /// app again. Call this only when the user cannot see the error.
  func endProcessIfFailed() {
    if case .failed = status, device != .mac {
      perform(.endProcess)
    }
  }

  private func end(with error: AppHooksError) {
    (status, hasEnded) = (.failed(error), true)
    // Otherwise the system would kill the app for not ending its background task.
    perform(.keepAlive(isBusy: false))
    // Ignore a second panic, because `status` already has the first error.
    try? engine.get().abort()
    resumeLoops()
    if isLoggingOut {
      perform(.didExit)
    } else if error.kind == .panic && phase == .background {
      endProcessIfFailed()
    }
  }

  private func update(to state: AppState) {
    hasEnded = state.status == .exited
    windows.saved = state.scenes.compactMap(\.session)
    assign(state.status, to: \.status, of: self)
    assign(state.phase, to: \.phase, of: self)
    assign(state.permission, to: \.notificationPermission, of: self)
    assign(state.push, to: \.pushState, of: self)
    let connected: [AppScene] = state.scenes.compactMap { described in
      guard let content: SceneContent = described.content else { return nil }
      let scene: AppScene = scenes.first { $0.id == described.id } ?? AppScene(self, described)
      scene.update(to: content, session: described.session)
      return scene
    }
    assign(connected, to: \.scenes, of: self)
    stores = stores.filter { $0.value.takeChanges() }
  }
}

/// Assigns only a changed value, because Observation redraws a view at every assignment.
@MainActor
func assign<Owner: AnyObject, Value: Equatable>(
  _ value: Value, to property: ReferenceWritableKeyPath<Owner, Value>, of owner: Owner
) {
  if owner[keyPath: property] != value {
    owner[keyPath: property] = value
  }
}

@MainActor
private final class Waker: MainActorWaker {
  weak var app: Application?

  nonisolated func wake() {
    Task { @MainActor in self.app?.turn() }
  }
}
