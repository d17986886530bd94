//! The limits on JSON that is stored inside a larger document.

mod finite;

pub use finite::Finite;
use serde::{Serialize, ser::Error};
use serde_json::Value;

/// The deepest nesting of a value. With the document around the value, the total stays below the
/// 128 levels that `serde_json` reads.
const MAX_DEPTH: usize = 100;

/// Converts a value to JSON that can be stored inside a document.
///
/// # Errors
/// Fails if `value` cannot be serialized as JSON, or is nested more than 100 levels deep. The file
/// of a deeper value might not load again.
pub fn to_storable(value: impl Serialize) -> serde_json::Result<Value> {
    let value = serde_json::to_value(value)?;
    if is_storable(&value) {
        return Ok(value);
    }
    Err(Error::custom(format_args!("it is nested more than {MAX_DEPTH} levels deep")))
}

pub(crate) fn is_storable(value: &Value) -> bool {
    fits(value, MAX_DEPTH)
}

fn fits(value: &Value, levels: usize) -> bool {
    let fits_inside = |inner| fits(inner, levels - 1);
    match value {
        Value::Array(items) => levels > 0 && items.iter().all(fits_inside),
        Value::Object(fields) => levels > 0 && fields.values().all(fits_inside),
        _ => true,
    }
}
