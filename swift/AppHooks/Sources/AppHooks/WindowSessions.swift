import AppHooksBinding
import Foundation

/// Assigns sessions to windows on macOS and watchOS, where the system provides no sessions.
struct WindowSessions {
  /// The app's saved sessions, beginning with the one that was last in front.
  var saved: [String] = []
  fileprivate var open: Set<String> = []
  /// The scenes for which the app has requested a window, oldest first.
  fileprivate var requested: [(session: String, cause: Cause)] = []
}

extension Application {
  /// Connects a new window, and returns its session: a requested one, or else a saved or a new one.
  func connectWindow() -> String {
    turn()
    let request: (session: String, cause: Cause)? =
      windows.requested.isEmpty ? nil : windows.requested.removeFirst()
    let unused: String? = windows.saved.first { !windows.open.contains($0) }
    let session: String = request?.session ?? unused ?? UUID().uuidString
    windows.open.insert(session)
    receive(.connect(session: session, causes: request.map { [$0.cause] } ?? [], response: nil))
    return session
  }

  /// Disconnects a closed window. Only the last window keeps its session, to be restored later.
  func disconnectWindow(_ session: String) {
    windows.open.remove(session)
    receive(windows.open.isEmpty ? .disconnect(session: session) : .discard(session: session))
  }

  /// Performs a request. On a Mac, a request to open a scene keeps its session only if that session
  /// has a window to raise. Otherwise the session is queued for the next new window.
  func carryOut(_ request: SystemRequest) {
    guard device == .mac, case .openScene(let session, let activityType, let info) = request,
      !windows.open.contains(session ?? "")
    else {
      return perform(request)
    }
    let cause: Cause = .activity(activityType: activityType, link: nil, info: info)
    let wanted: String = session ?? UUID().uuidString
    windows.requested.append((wanted, cause))
    // At a launch, the window that SwiftUI opens by itself may take the request first.
    Task {
      if !windows.open.contains(wanted) {
        perform(.openScene(session: nil, activityType: activityType, info: info))
      }
    }
  }
}
