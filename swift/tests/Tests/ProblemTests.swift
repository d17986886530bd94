import AppHooksBinding
import Foundation
import XCTest

@testable import AppHooks

final class ProblemTests: XCTestCase {
  func testALinkWhoseHandlerNeverEndsIsReportedWithItsContent() async throws {
    try await FakeDevice.with { @MainActor device in
      for run in 1...3 {
        try await device.launch()
        let (begun, app) = (Log<Activation>(), device.app!)
        device.spawn {
          for await activation in app.activations where activation.delivery != nil {
            begun.add(activation)
            await hang()
          }
        }
        if run == 1 { device.send("other://page/1") }
        try await begun.first(1)
        try await device.kill()
      }

      try await device.launch()
      let report = try await device.record(device.app.undelivered).first(1)[0]
      expect(report.reason, .givenUp)
      guard case .activation(let activation) = report.content else {
        return XCTFail("the report has no link: \(report)")
      }
      expect(activation.kind, .open(links: ["other://page/1"]))
      XCTAssertFalse(report.message.contains("page/1"))
    }
  }

  func testDamagedSettingsAreReportedWithTheirFile() async throws {
    try await FakeDevice.with { @MainActor device in
      try await device.launch()
      try device.app.settings.set(7, forKey: "volume")
      try await device.quit()
      try Data("{\"values".utf8).write(to: device.folder.appending(path: "config/settings.json"))

      try await device.launch()
      let problem = try await device.record(device.app.storageProblems).first(1)[0]
      expect(problem.kind, .corrupt)
      XCTAssertTrue(problem.message.contains("settings.json"))
    }
  }
}
