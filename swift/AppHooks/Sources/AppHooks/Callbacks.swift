// The callbacks that the delegates forward. Each completion handler runs once, on the main actor.

import AppHooksBinding
import Foundation

/// The answer to AppKit's question whether the process may end.
enum TerminateReply {
  case now
  /// The process may end after `SystemRequest.didExit`.
  case later
  /// Not now, as the app may be asking the user. If the app quits, `SystemRequest.didExit` follows.
  case cancel
}

extension Application {
  func receive(_ callback: Callback, from channel: LinkChannel = .delegate) {
    let callback: Callback = repeatedLinks.filter(callback, from: channel)
    attempt { try $0.receive(callback: callback) }
    if case .phase(_, .background) = callback {
      endProcessIfFailed()
    }
  }

  func receivePush(_ payload: Data, completion: @escaping @MainActor (FetchResult) -> Void) {
    wait(for: attempt { try $0.receivePush(payload: payload) }) { completion($0.fetchResult) }
  }

  /// Asks the app how to show a notification. `completion` receives the raw value of
  /// `UNNotificationPresentationOptions`.
  func willPresent(
    _ notification: ShownNotification, completion: @escaping @MainActor (UInt) -> Void
  ) {
    wait(for: attempt { try $0.willPresent(notification: notification) }) {
      if case .presentation(let bits) = $0 { completion(UInt(bits)) } else { completion(0) }
    }
  }

  func receive(_ response: Response, completion: @escaping @MainActor () -> Void) {
    wait(for: attempt { try $0.receiveResponse(response: response) }) { _ in completion() }
  }

  /// Runs the refreshes that are due. Returns a function to call when the granted time expires.
  func refresh(completion: @escaping @MainActor (FetchResult) -> Void) -> @MainActor () -> Void {
    var unanswered: (@MainActor (FetchResult) -> Void)? = completion
    let finish: @MainActor (FetchResult) -> Void = { result in
      let completion: (@MainActor (FetchResult) -> Void)? = unanswered
      unanswered = nil
      completion?(result)
    }
    wait(for: attempt { try $0.refresh() }) { finish($0.fetchResult) }
    return { finish(.failed) }
  }

  /// Answers `later` only for a logout, which `cancel` would stop. Otherwise it answers `cancel`,
  /// because `later` blocks the windows in which the app would ask the user.
  func shouldTerminate(isLoggingOut: Bool) -> TerminateReply {
    receive(isLoggingOut ? .sessionEnd : .quitRequest)
    self.isLoggingOut = isLoggingOut
    return hasEnded ? .now : isLoggingOut ? .later : .cancel
  }

  private func wait(for pending: PendingReply?, completion: @escaping @MainActor (Reply) -> Void) {
    Task {
      do {
        // The system may suspend the app right after the completion. So `call` first runs a turn,
        // which requests more time if the app is busy.
        completion(try await call { _ in try await pending?.wait() } ?? .done)
      } catch {
        report(AppHooksError(error))
        completion(.done)
      }
    }
  }
}

extension Reply {
  fileprivate var fetchResult: FetchResult {
    if case .fetch(let result) = self { result } else { .failed }
  }
}
