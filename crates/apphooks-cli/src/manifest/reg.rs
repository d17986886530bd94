use apphooks::Manifest;
use apphooks_core::packaging::windows::keys;

/// Returns a `.reg` file, in the UTF-16 that `regedit` expects.
pub(super) fn file(app: &Manifest, program: &str) -> Vec<u8> {
    let mut lines = vec!["\u{feff}Windows Registry Editor Version 5.00".to_owned(), String::new()];
    for key in keys(app, program) {
        lines.push(format!(r"[HKEY_CURRENT_USER\{}]", key.path));
        for (name, data) in &key.values {
            lines.push(format!(
                "{}={}",
                if name.is_empty() { "@".into() } else { quoted(name) },
                value(data)
            ));
        }
        lines.push(String::new());
    }
    utf16(&(lines.join("\r\n") + "\r\n")).collect()
}

/// Quotes a value, or writes it in hexadecimal: a quoted string cannot contain a line break.
fn value(data: &str) -> String {
    if !data.contains(char::is_control) {
        return quoted(data);
    }
    let bytes = utf16(data).chain([0, 0]).map(|byte| format!("{byte:02x}"));
    format!("hex(1):{}", Vec::from_iter(bytes).join(","))
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}

fn utf16(text: &str) -> impl Iterator<Item = u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes)
}
