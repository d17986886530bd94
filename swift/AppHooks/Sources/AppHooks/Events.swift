import AppHooksBinding

/// The events of one hook, in order, as an `AsyncSequence`.
///
/// Get one from a property such as ``Application/links``. Each loop over it is a separate
/// subscriber.
///
/// ```swift
/// for await response in app.notificationResponses {
///   print(response.notification.id)
/// }
/// ```
///
/// A link or a response is done when the loop's body has returned. If the app is killed before
/// then, the next run receives the event again. Events wait for the first subscriber, and a Rust
/// module counts as a subscriber.
///
/// A loop ends when its task is cancelled, its scene is discarded, or the app ends.
public struct Events<Element: Sendable>: AsyncSequence, Sendable {
  let app: Application
  let topic: Topic
  /// Converts an event to an element. An event for which it returns `nil` is skipped.
  let read: @Sendable (Event) -> Element?

  /// Subscribes to the hook.
  public func makeAsyncIterator() -> Iterator {
    Iterator(self)
  }

  /// One subscription. An event is done at the next call of ``next()``, or when the iterator is
  /// released.
  public final class Iterator: AsyncIteratorProtocol, Sendable {
    private let events: Events
    private let feed: Result<Feed, AppHooksError>

    init(_ events: Events) {
      self.events = events
      feed = Result { try Feed(engine: events.app.engine.get(), topic: events.topic) }
        .mapError(AppHooksError.init)
    }

    deinit {
      finish(with: nil)
    }

    /// Marks the previous event as done, and waits for the next. Returns `nil` when the task is
    /// cancelled, the scene is discarded, or the app ends.
    @MainActor
    public func next() async -> Element? {
      finish(with: nil)
      while !Task.isCancelled && !events.app.hasEnded {
        do {
          switch try feed.get().next() {
          case .event(let event):
            if let element: Element = events.read(event) { return element }
          case .pending: await events.app.nextTurn()
          case .closed: return nil
          }
        } catch {
          events.app.report(AppHooksError(error))
          return nil
        }
      }
      return nil
    }

    func finish(with answer: Answer?) {
      guard case .success(let feed) = feed else { return }
      do {
        try feed.finish(answer: answer)
      } catch {
        Task { @MainActor [app = events.app] in app.report(AppHooksError(error)) }
      }
    }
  }

  /// Sends the result of `handler` as the answer to each event, for a hook that expects answers.
  @MainActor
  func answerEach(with handler: @MainActor (Element) async -> Answer) async {
    let iterator: Iterator = makeAsyncIterator()
    while let element: Element = await iterator.next() {
      iterator.finish(with: await handler(element))
    }
  }
}
