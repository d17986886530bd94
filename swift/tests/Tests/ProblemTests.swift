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

      // The Rust core of Notes subscribes too, so the report would not wait for a later loop.
      let reports = device.record(device.start().undelivered)
      try await device.connect("a")
      let report = try await reports.first(1)[0]
      expect(report.reason, .givenUp)
      guard case .activation(let activation) = report.content else {
        return XCTFail("the report has no link: \(report)")
      }
      expect(activation.kind, .open(links: ["other://page/1"]))
      XCTAssertFalse(report.message.contains("page/1"))
    }
  }

  func testSettingsThatCannotBeReadAreReportedWithTheirFile() async throws {
    try await FakeDevice.with { @MainActor device in
      try await device.launch()
      let problems = device.record(device.app.storageProblems)
      let obstacle = device.folder.appending(path: "config/settings.json/in-the-way")
      try FileManager.default.createDirectory(at: obstacle, withIntermediateDirectories: true)

      try device.app.settings.set(7, forKey: "volume")
      let problem = try await problems.first(1)[0]
      expect(problem.kind, .unreadable)
      XCTAssertTrue(problem.message.contains("settings.json"))
    }
  }
}
