//! What `apphooks manifest` writes for each kind of package, checked by the tools that read it.

use std::fs;

use rig::Session;
use serde_json::{Value, json};

use crate::manifest::{NAME, write};

const ID: &str = "org.apphooks.Awkward";
const SCRIPT: &str = "Unicode true\nOutFile awkward-setup.exe\nSilentInstall silent\nRequestExecutionLevel user\n\
    InstallDir C:\\Apps\n!include packaging/windows/apphooks.nsh\n\
    Section\n!insertmacro APPHOOKS_REGISTER\nSectionEnd\n\
    Section /o Unused\n!insertmacro APPHOOKS_UNREGISTER\nSectionEnd\n";

fn written() -> Session {
    let session = Session::new();
    write(&session, &["--login", "hidden"]).unwrap();
    session
}

fn read(session: &Session, path: &str) -> String {
    fs::read_to_string(session.path("home/packaging").join(path)).unwrap()
}

#[test]
fn the_entries_of_a_flatpak_and_an_app_image_are_valid() {
    let session = written();
    for (folder, start) in [
        ("flatpak/share/applications", "/app/bin/awkward --apphooks-open"),
        ("appimage", "awkward"),
    ] {
        let entry = format!("{folder}/{ID}.desktop");
        assert_eq!(session.run("desktop-file-validate", &[&format!("packaging/{entry}")]), "");
        assert!(read(&session, &entry).contains(&format!("\nExec={start} %U\n")));
    }
}

#[test]
fn the_part_for_app_stream_is_valid_once_the_author_has_added_the_rest() {
    let session = written();
    let rest = "<summary>Opens awkward links</summary><metadata_license>CC0-1.0</metadata_license>\
        <description><p>An app whose name has every character that a format could take for its own \
        syntax, to test with.</p></description><url type=\"homepage\">https://example.org</url></component>";
    let file = format!("{ID}.metainfo.xml");
    let part = read(&session, &format!("linux/{file}"));
    assert!(part.contains("<mediatype>x-scheme-handler/awkward</mediatype>"));
    session.write(format!("home/{file}"), &part.replace("</component>", rest));
    session.run("appstreamcli", &["validate", "--no-net", &file]);
}

#[test]
fn the_extensions_of_an_msix_name_one_class_and_keep_the_name_text() {
    let attributes = "import json, sys, xml.etree.ElementTree as tree\n\
        print(json.dumps({it.tag.split('}')[1]: it.attrib for it in tree.parse(sys.argv[1]).iter()}))";
    let all: Value = written()
        .run("python3", &["-c", attributes, "packaging/windows/msix-extensions.xml"])
        .parse()
        .unwrap();
    assert_eq!(all["Protocol"], json!({"Name": "awkward", "Parameters": "--apphooks-link \"%1\""}));
    assert_eq!(all["ToastNotificationActivation"]["ToastActivatorCLSID"], all["Class"]["Id"]);
    assert_eq!(all["StartupTask"]["DisplayName"], NAME);
}

#[test]
fn nsis_and_wixl_build_installers_with_the_keys() {
    let session = written();
    session.write("home/setup.nsi", SCRIPT);
    session.run("makensis", &["-WX", "setup.nsi"]);
    let macros = read(&session, "windows/apphooks.nsh");
    let mut removal = macros.lines().skip_while(|line| !line.contains("ReadRegStr")).skip(1);
    assert!(removal.next().unwrap().contains("--apphooks-link"), "a taken scheme must stay");

    let product = r#"<Wix xmlns="http://schemas.microsoft.com/wix/2006/wi">
        <Product Id="*" Name="A" Language="1033" Version="1.0" Manufacturer="A" UpgradeCode="12345678-1234-1234-1234-123456789012">
        <Package InstallerVersion="200" Compressed="yes"/><Media Id="1" Cabinet="a.cab" EmbedCab="yes"/>
        <Directory Id="TARGETDIR" Name="SourceDir"><Directory Id="INSTALLDIR" Name="A"/></Directory>
        <Feature Id="All" Level="1"><ComponentRef Id="AppHooks"/></Feature></Product></Wix>"#;
    session.write("home/product.wxs", product);
    session.run("wixl", &["-o", "setup.msi", "product.wxs", "packaging/windows/apphooks.wxs"]);
    let table = session.run("msiinfo", &["export", "setup.msi", "Registry"]);
    assert!(table.contains(r#""[INSTALLDIR]awkward.exe" --apphooks-link "%1""#), "{table}");
}
