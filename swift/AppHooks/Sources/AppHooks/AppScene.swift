import AppHooksBinding
import Observation

/// One window's screens, storage and phase. The screens and the storage are restored in the next
/// run.
///
/// A view inside an `AppWindowGroup` gets its scene with `@Environment(AppScene.self)`.
///
/// ```swift
/// @Bindable var scene = scene
/// NavigationStack(path: $scene.path) { NoteList().navigationDestination(for: Screen.self) { … } }
/// ```
@MainActor @Observable
public final class AppScene: Identifiable, Equatable {
  /// Identifies the scene, and stays the same across runs.
  public nonisolated let id: UInt64
  /// The name of the scene's `SceneKind` in Rust.
  public let kind: String
  /// Whether the scene is active, visible or in the background.
  public private(set) var phase: AppPhase = .background
  /// The title that the Rust code has set.
  public private(set) var title: String = ""
  /// The scene's tabs, screens and modals.
  public private(set) var navigation: Navigation = Navigation(
    tabs: [], selectedTab: nil, modals: [])
  /// The banners to draw above the screens, oldest first. Each is removed when its time is up.
  public private(set) var banners: [UserNotification] = []
  /// The alert to show. It stays until you call ``answer(_:button:)`` or Rust withdraws it.
  public private(set) var alert: SceneAlert?
  /// Whether to hide the content, because the scene's privacy cover is in effect.
  public private(set) var isCovered: Bool = false

  let app: Application
  private(set) var session: String?

  init(_ app: Application, _ state: SceneState) {
    self.app = app
    id = state.id
    kind = state.kind
  }

  /// Returns whether the two are the same object.
  public nonisolated static func == (left: AppScene, right: AppScene) -> Bool {
    left === right
  }

  /// The storage for values that belong to this window, such as a draft.
  public var storage: Store { app.store(at: .scene(id)) }

  /// The screens above the root of the tab that is shown, for a `NavigationStack`.
  ///
  /// Setting a shorter path goes back. To go forward, ``open(_:)`` a link.
  public var path: [Screen] {
    get { Array(navigation.stack.dropFirst()) }
    set { change(.truncate(count: UInt32(clamping: newValue.count + 1))) }
  }

  /// The name of the tab that is shown, for a `TabView`.
  public var selectedTab: String {
    get { navigation.selectedTab ?? "" }
    set { change(.selectTab(name: newValue)) }
  }

  /// Opens a link in this scene, unless the link's route belongs to another kind of scene.
  ///
  /// - Throws: `invalid` if the router cannot open the link, for example because no route matches.
  ///   `ended` if the scene has been discarded or the app has ended.
  @discardableResult
  public func open(_ link: String) async throws(AppHooksError) -> LinkOutcome {
    try await app.call { try await $0.openLink(link: link, scene: id) }
  }

  /// Removes the top screen. If that is the only screen of a modal, this dismisses the modal.
  public func back() { change(.back) }

  /// Dismisses the top modal.
  public func dismiss() { change(.dismiss) }

  /// Handles a tap on a banner, in the same way as a tap on its notification.
  public func tap(banner: UserNotification) { change(.tapBanner(id: banner.id)) }

  /// Removes a banner before its time is up.
  public func dismiss(banner: UserNotification) { change(.dismissBanner(id: banner.id)) }

  /// Answers an alert with the index of one of its buttons.
  public func answer(_ alert: SceneAlert, button: Int) {
    change(.answerAlert(id: alert.id, button: UInt32(truncatingIfNeeded: button)))
  }

  func update(to content: SceneContent, session: String?) {
    assign(session, to: \.session, of: self)
    assign(content.phase, to: \.phase, of: self)
    assign(content.title, to: \.title, of: self)
    assign(content.navigation, to: \.navigation, of: self)
    assign(content.banners, to: \.banners, of: self)
    assign(content.alert, to: \.alert, of: self)
    assign(content.isCovered, to: \.isCovered, of: self)
  }

  private func change(_ change: SceneChange) {
    app.attempt { try $0.changeScene(scene: id, change: change) }
  }
}
