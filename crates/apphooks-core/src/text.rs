//! Decodes text files, and escapes text for XML and HTML.

/// The error for bytes that are neither UTF-8 nor UTF-16.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("it is neither UTF-8 nor UTF-16; save it as UTF-8")]
pub struct EncodingError(());

apphooks_hook::debug_as_display!(EncodingError);

/// Decodes UTF-8 or UTF-16 text, and drops a byte-order mark.
///
/// UTF-16 is recognised only if it begins with a byte-order mark or an ASCII character, as JSON and
/// XML do.
///
/// # Errors
/// Fails if the bytes are not valid in the encoding that their first two bytes indicate.
pub fn decode(bytes: &[u8]) -> Result<String, EncodingError> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = String::from_utf16(&Vec::from_iter(pairs.iter().copied().map(unit))).ok();
        text.filter(|_| odd.is_empty())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).ok(),
    };
    Ok(text.ok_or(EncodingError(()))?.trim_start_matches('\u{feff}').to_owned())
}

/// Escapes `text` for use between the tags of XML or HTML. The result is not safe in an attribute.
pub fn escape_markup(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Escapes `text` for use in an XML attribute or between tags.
pub fn escape_xml(text: &str) -> String {
    let escape = |character: char| match character {
        '<' | '>' | '&' | '"' | '\'' | '\n' | '\r' | '\t' => format!("&#{};", u32::from(character)),
        // XML cannot represent these characters, even escaped.
        '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => "\u{fffd}".into(),
        other => other.into(),
    };
    text.chars().map(escape).collect()
}
