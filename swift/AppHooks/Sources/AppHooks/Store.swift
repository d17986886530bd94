import AppHooksBinding
import Foundation
import Observation

/// Stores `Codable` values by key, as JSON that the Rust code can read too.
///
/// Get one from ``Application/settings``, ``Application/storage(named:)`` or ``AppScene/storage``.
/// A view that reads a value is redrawn when the store changes.
///
/// ```swift
/// try scene.storage.set("Buy milk", forKey: "draft")
/// let draft: String? = try scene.storage.value(forKey: "draft")
/// ```
@MainActor @Observable
public final class Store {
  private let app: Application
  private let place: StoragePlace
  private let changes: Feed?
  private var revision: UInt = 0

  init(app: Application, place: StoragePlace) {
    self.app = app
    self.place = place
    // Ignore the error: every later use of the storage throws the same error.
    changes = try? Feed(engine: app.engine.get(), topic: .storageChanges(place: place))
  }

  /// Returns the value of `key`, or `nil` if there is none.
  ///
  /// - Throws: `invalid` if the value has another type, and `ended` if the store's scene has been
  ///   discarded or the app has ended.
  public func value<Value: Decodable>(
    _ type: Value.Type = Value.self, forKey key: String
  ) throws(AppHooksError) -> Value? {
    _ = revision
    // No turn here: a view calls this while it is drawn, when the state must not change.
    let json: Data? = try typed { try app.engine.get().read(place: place, key: key) }
    do {
      return try json.map { try JSONDecoder().decode(type, from: $0) }
    } catch {
      throw AppHooksError(kind: .invalid, message: "the value of `\(key)` is no \(type): \(error)")
    }
  }

  /// Sets the value of `key`. The change is saved soon afterwards.
  ///
  /// - Throws: `invalid` if the value cannot be encoded as JSON, `tooLarge` if the store would
  ///   exceed 16 MiB, and `ended` if the store's scene has been discarded or the app has ended.
  public func set(_ value: some Encodable, forKey key: String) throws(AppHooksError) {
    let encoder: JSONEncoder = JSONEncoder()
    // With sorted keys, an equal value gives the same text, and so does not count as a change.
    encoder.outputFormatting = [.sortedKeys, .withoutEscapingSlashes]
    try app.call { try $0.write(place: place, key: key, json: encoder.encode(value)) }
  }

  /// Removes the value of `key`.
  public func remove(key: String) {
    app.attempt { try $0.write(place: place, key: key, json: nil) }
  }

  /// Makes the views read again if the storage has changed. Returns whether it still exists.
  func takeChanges() -> Bool {
    while true {
      switch try? changes?.next() {
      case .event: revision &+= 1
      case .pending: return true
      case .closed, nil: return false
      }
    }
  }
}
