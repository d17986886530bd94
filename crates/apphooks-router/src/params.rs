//! Deserializes path parameters and the query, with errors that name the key and the value.

use std::{any, cell::Cell, fmt, slice, str::FromStr};

use serde::{
    Deserialize, Deserializer,
    de::{
        self, IntoDeserializer, Visitor,
        value::{BorrowedStrDeserializer, MapDeserializer, SeqDeserializer},
    },
    forward_to_deserialize_any,
};

use crate::origins::excerpt;

/// A parameter is missing, or is not of the type that the app expects.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
pub struct ParamError {
    key: Option<String>,
    message: String,
}

apphooks_hook::debug_as_display!(ParamError);

impl ParamError {
    /// Returns the parameter's name, if the error is about a single parameter.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    fn about(mut self, key: &str) -> Self {
        self.key.get_or_insert_with(|| excerpt(key));
        self
    }
}

impl fmt::Display for ParamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.key {
            Some(key) => write!(f, "the parameter `{key}`: {}", self.message),
            None => write!(f, "the parameters: {}", self.message),
        }
    }
}

impl de::Error for ParamError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self { key: None, message: message.to_string() }
    }

    fn missing_field(field: &'static str) -> Self {
        Self::custom("it is missing from the link").about(field)
    }
}

/// Deserializes a `T`. A struct or a map receives the values of both the path and the query. A
/// tuple or a single value receives only the values of the path.
pub(crate) fn deserialize<'de, T: Deserialize<'de>>(
    path: impl Iterator<Item = (&'de str, &'de str)>,
    query: impl Iterator<Item = (&'de str, &'de str)>,
) -> Result<T, ParamError> {
    let value = |text| Value { text, is_none: Cell::new(false) };
    let mut fields = Vec::from_iter(path.map(|(key, text)| (key, vec![value(text)])));
    let in_path = fields.len();
    for (key, text) in query {
        match fields.iter().position(|(other, _)| *other == key) {
            // The query must not override the path, which the guards have checked.
            Some(index) if index < in_path => {}
            Some(index) => fields[index].1.push(value(text)),
            None => fields.push((key, vec![value(text)])),
        }
    }
    // The only way to learn whether a type accepts an empty value is to try, and serde cannot
    // backtrack. So each such failure marks its value as `None`, and deserialization starts again.
    let count_none = || fields.iter().flat_map(|it| &it.1).filter(|it| it.is_none.get()).count();
    loop {
        let before = count_none();
        let read = T::deserialize(Fields { fields: &fields, in_path });
        if read.is_ok() || count_none() == before {
            return read;
        }
    }
}

struct Value<'de> {
    text: &'de str,
    /// Whether the value is empty, and the type inside its `Option` has refused it.
    is_none: Cell<bool>,
}

struct Fields<'a, 'de> {
    fields: &'a [(&'de str, Vec<Value<'de>>)],
    in_path: usize,
}

impl<'a, 'de> Fields<'a, 'de> {
    fn each(&self) -> impl Iterator<Item = Field<'a, 'de>> + use<'a, 'de> {
        self.fields.iter().map(|(key, values)| Field { key, values })
    }

    fn only(self) -> Result<Field<'a, 'de>, ParamError> {
        let count = self.in_path;
        self.each().next().filter(|_| count == 1).ok_or_else(|| {
            de::Error::custom(format!("the path has {count}, not one; use a struct or a tuple"))
        })
    }
}

macro_rules! forward_to_only_field {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
            self.only()?.$method(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Fields<'_, 'de> {
    type Error = ParamError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        let entries = self.each().map(|field| (BorrowedStrDeserializer::new(field.key), field));
        MapDeserializer::new(entries).deserialize_any(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        SeqDeserializer::new(self.each().take(self.in_path)).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, ParamError> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, ParamError> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ParamError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        if self.fields.is_empty() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ParamError> {
        visitor.visit_unit()
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ParamError> {
        self.only()?.deserialize_enum(name, variants, visitor)
    }

    forward_to_only_field! {
        deserialize_bool deserialize_char deserialize_str deserialize_string deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    forward_to_deserialize_any!(bytes byte_buf map struct identifier ignored_any);
}

/// All the values of one key.
struct Field<'a, 'de> {
    key: &'de str,
    values: &'a [Value<'de>],
}

impl<'de> Field<'_, 'de> {
    fn with_value<T>(
        self,
        read: impl FnOnce(&'de str) -> Result<T, ParamError>,
    ) -> Result<T, ParamError> {
        let read = match self.values {
            [value] => read(value.text),
            _ => Err(de::Error::custom(format!(
                "it has {} values, but takes one",
                self.values.len()
            ))),
        };
        read.map_err(|error| error.about(self.key))
    }
}

fn parse<T: FromStr<Err: fmt::Display>>(value: &str) -> Result<T, ParamError> {
    let wrong =
        |why| format!("`{}` is not a valid {} ({why})", excerpt(value), any::type_name::<T>());
    value.parse().map_err(|why| de::Error::custom(wrong(why)))
}

macro_rules! parse_value {
    ($($method:ident => $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
            self.with_value(|value| visitor.$visit(parse(value)?))
        }
    )*};
}

impl<'de> Deserializer<'de> for Field<'_, 'de> {
    type Error = ParamError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        if self.values.len() == 1 {
            self.deserialize_str(visitor)
        } else {
            self.deserialize_seq(visitor)
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        self.with_value(|value| visitor.visit_borrowed_str(value))
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        self.with_value(|value| {
            visitor.visit_bool(match value {
                // A key alone, as in `?pinned`, is a flag.
                "" | "1" => true,
                "0" => false,
                word if word.eq_ignore_ascii_case("true") => true,
                word if word.eq_ignore_ascii_case("false") => false,
                other => parse(other)?,
            })
        })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        let each =
            self.values.iter().map(|value| Field { key: self.key, values: slice::from_ref(value) });
        SeqDeserializer::new(each).deserialize_any(visitor).map_err(|error| error.about(self.key))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ParamError> {
        match self.values {
            [value] if value.is_none.get() => visitor.visit_none(),
            [value] if value.text.is_empty() => {
                visitor.visit_some(self).inspect_err(|_| value.is_none.set(true))
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ParamError> {
        let key = self.key;
        visitor.visit_newtype_struct(self).map_err(|error| error.about(key))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, ParamError> {
        self.with_value(|value| visitor.visit_enum(BorrowedStrDeserializer::new(value)))
    }

    parse_value! {
        deserialize_char => visit_char deserialize_f32 => visit_f32 deserialize_f64 => visit_f64
        deserialize_i8 => visit_i8 deserialize_i16 => visit_i16 deserialize_i32 => visit_i32
        deserialize_i64 => visit_i64 deserialize_i128 => visit_i128
        deserialize_u8 => visit_u8 deserialize_u16 => visit_u16 deserialize_u32 => visit_u32
        deserialize_u64 => visit_u64 deserialize_u128 => visit_u128
    }

    forward_to_deserialize_any!(bytes byte_buf unit unit_struct tuple tuple_struct map struct identifier ignored_any);
}

impl<'de> IntoDeserializer<'de, ParamError> for Field<'_, 'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
