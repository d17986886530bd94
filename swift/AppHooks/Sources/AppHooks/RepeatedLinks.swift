import AppHooksBinding

/// The two channels through which SwiftUI delivers a link.
enum LinkChannel {
  case delegate
  /// `onOpenURL` or `onContinueUserActivity`.
  case view
}

/// Drops duplicate links. Depending on the system and its version, a link arrives through one
/// channel or through both. The first copy is kept, and its repeat on the other channel is dropped.
struct RepeatedLinks {
  /// Long enough for the repeat of a launch link, which arrives only once the first view exists.
  private static let limit: Duration = .seconds(5)
  private var unpaired: [(link: String, channel: LinkChannel, at: ContinuousClock.Instant)] = []

  /// Returns the callback without the links that the app has received through the other channel.
  mutating func filter(
    _ callback: Callback, from channel: LinkChannel, now: ContinuousClock.Instant = .now
  ) -> Callback {
    unpaired.removeAll { now - $0.at > Self.limit }
    switch callback {
    case .activate(let session, let cause):
      return .activate(session: session, cause: filter(cause, from: channel, now: now))
    case .connect(let session, let causes, let response):
      let new: [Cause] = causes.map { filter($0, from: channel, now: now) }
      return .connect(session: session, causes: new, response: response)
    default: return callback
    }
  }

  private mutating func filter(
    _ cause: Cause, from channel: LinkChannel, now: ContinuousClock.Instant
  ) -> Cause {
    switch cause {
    case .links(let links):
      return .links(links: links.filter { isNew($0, from: channel, now: now) })
    case .activity("NSUserActivityTypeBrowsingWeb", let link?, _):
      return isNew(link, from: channel, now: now) ? cause : .links(links: [])
    default: return cause
    }
  }

  private mutating func isNew(
    _ link: String, from channel: LinkChannel, now: ContinuousClock.Instant
  ) -> Bool {
    if let first: Int = unpaired.firstIndex(where: { $0.link == link && $0.channel != channel }) {
      unpaired.remove(at: first)
      return false
    }
    unpaired.append((link, channel, now))
    return true
  }
}
