#if canImport(SwiftUI)
  import AppHooksBinding
  import SwiftUI

  let windowGroupID: String = "apphooks"

  /// Shows the app's windows. Use it in place of SwiftUI's `WindowGroup`.
  ///
  /// Each window has its ``AppScene`` and the ``Application`` in its environment.
  ///
  /// ```swift
  /// var body: some Scene {
  ///   AppWindowGroup { ContentView() } placeholder: { _ in ProgressView() }
  /// }
  /// ```
  public struct AppWindowGroup<Content: View, Placeholder: View>: Scene {
    private let content: @MainActor () -> Content
    private let placeholder: @MainActor (AppStatus) -> Placeholder

    /// Creates the group. A window shows `content` once the app is running and the window has a
    /// scene, and `placeholder` at all other times.
    public init(
      @ViewBuilder content: @escaping @MainActor () -> Content,
      @ViewBuilder placeholder: @escaping @MainActor (AppStatus) -> Placeholder
    ) {
      self.content = content
      self.placeholder = placeholder
    }

    /// The underlying `WindowGroup`.
    public var body: some Scene {
      WindowGroup(id: windowGroupID) {
        SessionReader { session in
          let app: Application = .shared
          if app.status == .running, let session, let scene = app.scene(inSession: session) {
            content()
              .environment(app)
              .environment(scene)
              .onAppear { app.receive(.didDraw) }
          } else {
            placeholder(app.status)
          }
        }
      }
    }
  }

  #if os(iOS) || os(tvOS)
    /// Reads the window's session from the scene delegate, which also forwards the phases.
    private struct SessionReader<Content: View>: View {
      @ViewBuilder let content: @MainActor (String?) -> Content
      @EnvironmentObject private var delegate: SceneDelegate

      var body: some View {
        ZStack { content(delegate.session) }.modifier(LinkReader { delegate.session })
      }
    }
  #else
    /// Gives the window a session, and forwards what a scene delegate would.
    private struct SessionReader<Content: View>: View {
      @ViewBuilder let content: @MainActor (String?) -> Content
      @State private var session: String?
      @Environment(\.scenePhase) private var scenePhase: ScenePhase
      #if os(macOS)
        @Environment(\.controlActiveState) private var activeState: ControlActiveState
        /// On macOS, `scenePhase` follows the visibility, and not the focus.
        private var hasFocus: Bool { activeState == .key }
      #else
        private var hasFocus: Bool { scenePhase == .active }
      #endif

      var body: some View {
        ZStack { content(session) }
          .onAppear { forwardPhase() }
          .onChange(of: scenePhase) { forwardPhase() }
          .modifier(LinkReader(session: connect))
          #if os(macOS)
            .onChange(of: activeState) { forwardPhase() }
            .background(WindowReader(session: session))
            // Otherwise SwiftUI opens a new window for each link.
            .handlesExternalEvents(preferring: ["*"], allowing: ["*"])
            .onDisappear {
              guard let session else { return }
              System.windows[session] = nil
              Application.shared.disconnectWindow(session)
              self.session = nil
            }
          #endif
      }

      private func connect() -> String {
        let connected: String = session ?? Application.shared.connectWindow()
        session = connected
        return connected
      }

      private func forwardPhase() {
        let phase: AppPhase =
          scenePhase == .background ? .background : hasFocus ? .active : .inactive
        Application.shared.receive(.phase(session: connect(), phase: phase))
      }
    }
  #endif

  /// Forwards the links that SwiftUI gives only to a view, such as a universal link to a running
  /// app.
  private struct LinkReader: ViewModifier {
    let session: @MainActor () -> String?

    func body(content: Content) -> some View {
      content
        .onOpenURL { forward(Cause([$0])) }
        .onContinueUserActivity(NSUserActivityTypeBrowsingWeb) { forward(Cause($0)) }
    }

    private func forward(_ cause: Cause) {
      Application.shared.receive(.activate(session: session(), cause: cause), from: .view)
    }
  }

  #if os(macOS)
    /// Passes the `NSWindow` and SwiftUI's `openWindow` action to `System`.
    private struct WindowReader: NSViewRepresentable {
      let session: String?

      func makeNSView(context: Context) -> NSView { NSView() }

      func updateNSView(_ view: NSView, context: Context) {
        let openWindow: OpenWindowAction = context.environment.openWindow
        System.openWindow = { openWindow(id: windowGroupID) }
        // The view gets its window after the first update.
        Task { [session] in
          if let session {
            System.windows[session] = view.window
          }
        }
      }
    }
  #endif
#endif
