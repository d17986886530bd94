//! Each file is read back by the tool of the system that it is for.

use std::fs;

use rig::Session;
use serde_json::{Value, json};

use crate::APPHOOKS;

pub(crate) const NAME: &str = "\"Q\" & <A> 100%1 ä\\\nExec=no";

pub(crate) fn write(session: &Session, args: &[&str]) -> Result<String, String> {
    session.try_run(
        APPHOOKS,
        &[&["manifest", rig::example("awkward").to_str().unwrap()], args].concat(),
    )
}

fn plist(session: &Session, path: &str) -> Value {
    let read = "import json, plistlib, sys; print(json.dumps(plistlib.load(open(sys.argv[1], 'rb')), default=str))";
    session.run("python3", &["-c", read, path]).parse().unwrap()
}

#[test]
fn the_files_are_valid_and_names_stay_text() {
    let session = Session::new();
    write(
        &session,
        &["--team-id", "TEAM", "--push", "production", "--linux-path", "/opt/a b/100%"],
    )
    .unwrap();
    assert_eq!(
        session.run("desktop-file-validate", &["packaging/linux/org.apphooks.Awkward.desktop"]),
        ""
    );
    let read = |path: &str| fs::read_to_string(session.path("home/packaging").join(path)).unwrap();
    assert!(!read("linux/org.apphooks.Awkward.desktop").contains("\nExec=no"));
    assert!(
        read("linux/org.apphooks.Awkward.service")
            .contains("Exec=\"/opt/a b/100%\" --apphooks-service")
    );

    let info = plist(&session, "packaging/apple/Info.plist");
    assert_eq!(info["CFBundleName"], NAME);
    assert_eq!(info["CFBundleURLTypes"][0]["CFBundleURLSchemes"], json!(["awkward"]));
    assert_eq!(
        info["UIApplicationSceneManifest"]["UISceneConfigurations"].as_object().unwrap().len(),
        2
    );
    let entitlements = json!({"aps-environment": "production", "com.apple.developer.associated-domains": ["applinks:example.com"]});
    assert_eq!(plist(&session, "packaging/apple/ios.entitlements"), entitlements);

    let site: Value = read("web/apple-app-site-association").parse().unwrap();
    let components = json!([{"/": "/note/*", "percentEncoded": false}]);
    assert_eq!(
        site["applinks"]["details"],
        json!([{"appIDs": ["TEAM.org.apphooks.Awkward"], "components": components}])
    );
    assert!(!session.path("home/.local/state/apphooks").exists());
}

#[test]
fn a_merge_loses_no_key_keeps_the_format_and_can_be_repeated() {
    let make = "import datetime, plistlib, sys\n\
        plistlib.dump({'CFBundleName': 'Mine', 'Data': b'\\0', 'Date': datetime.datetime(2026, 1, 2), 'Real': 1.5, 'Big': 2**40,\
        'CFBundleURLTypes': [{'CFBundleURLSchemes': ['theirs']}], 'UIBackgroundModes': ['audio'],\
        'UIApplicationSceneManifest': {'Own': True}}, open('Info.plist', 'wb'), fmt=getattr(plistlib, sys.argv[1]))";
    for (format, start) in [("FMT_XML", "<?xml"), ("FMT_BINARY", "bplist")] {
        let session = Session::new();
        session.run("python3", &["-c", make, format]);
        let before = plist(&session, "Info.plist");
        let args = ["--merge", "Info.plist", "--push", "development"];
        assert!(write(&session, &args).unwrap().contains("`CFBundleName` has another value"));
        let after = plist(&session, "Info.plist");
        for key in ["CFBundleName", "Data", "Date", "Real", "Big"] {
            assert_eq!(after[key], before[key]);
        }
        assert_eq!(after["CFBundleURLTypes"][0], before["CFBundleURLTypes"][0]);
        assert_eq!(after["CFBundleURLTypes"][1]["CFBundleURLSchemes"], json!(["awkward"]));
        assert_eq!(after["UIBackgroundModes"], json!(["audio", "remote-notification"]));
        assert_eq!(
            (&after["UIApplicationSceneManifest"]["Own"], &after["CFBundleDisplayName"]),
            (&json!(true), &json!(NAME))
        );
        assert!(fs::read(session.path("home/Info.plist")).unwrap().starts_with(start.as_bytes()));
        write(&session, &args).unwrap();
        assert_eq!(plist(&session, "Info.plist"), after);
    }
}

#[test]
fn a_merge_keeps_text_in_cdata() {
    let session = Session::new();
    let list = "<plist><dict><!-- no <![CDATA[ here --><key>Why</key>\
        <string>For <![CDATA[<calls> & notes]]></string></dict></plist>";
    fs::write(session.path("home/Info.plist"), list).unwrap();
    write(&session, &["--merge", "Info.plist"]).unwrap();
    assert_eq!(plist(&session, "Info.plist")["Why"], "For <calls> & notes");
}

#[test]
fn a_broken_list_stays_as_it_is_and_another_program_is_refused() {
    let session = Session::new();
    fs::write(session.path("home/Info.plist"), "<plist><dict><key>a</key>").unwrap();
    assert!(write(&session, &["--merge", "Info.plist"]).unwrap_err().contains("no property list"));
    assert_eq!(fs::read(session.path("home/Info.plist")).unwrap().len(), 25);
    assert!(
        session
            .try_run(APPHOOKS, &["manifest", "/bin/true"])
            .unwrap_err()
            .contains("is it an apphooks app?")
    );
}

#[test]
#[ignore = "needs Wine; run scripts/wine"]
fn regedit_imports_the_reg_file_under_wine() {
    let mut session = Session::new();
    session.start_wine();
    write(&session, &[]).unwrap();
    session.run("wine", &["regedit", "/S", "packaging/windows/org.apphooks.Awkward.reg"]);
    session.run("wine", &["regedit", "/E", "back.reg", r"HKEY_CURRENT_USER\Software\Classes"]);
    let back =
        apphooks_core::text::decode(&fs::read(session.path("home/back.reg")).unwrap()).unwrap();
    let command = r#"@="\"C:\\Program Files\\awkward\\awkward.exe\" --apphooks-link \"%1\"""#;
    for line in [r#""DisplayName"="\"Q\" & <A> 100%1 ä\\\nExec=no""#, command] {
        assert!(back.lines().any(|other| other == line), "no {line} in {back}");
    }
}
