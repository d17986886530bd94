import AppHooksBinding
import Foundation

extension AppHooksError: LocalizedError {
  /// The same as `message`.
  public var errorDescription: String? { message }

  /// Converts an error of the binding or of a JSON coder. An unknown error gets the kind `invalid`.
  init(_ error: any Error) {
    switch error {
    case let error as AppHooksError: self = error
    case Thrown.Error(let error): self = error
    default: self.init(kind: .invalid, message: String(describing: error))
    }
  }
}

func typed<Value>(_ work: () throws -> Value) throws(AppHooksError) -> Value {
  do { return try work() } catch { throw AppHooksError(error) }
}

@MainActor
func typed<Value: Sendable>(
  _ work: @MainActor () async throws -> Value
) async throws(AppHooksError) -> Value {
  do { return try await work() } catch { throw AppHooksError(error) }
}
