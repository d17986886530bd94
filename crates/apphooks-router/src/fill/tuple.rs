//! Reads the elements of a tuple as text, which `serde_html_form` cannot.

use serde::{
    Serialize, Serializer,
    de::value::Error,
    ser::{Error as _, Impossible, SerializeTuple, SerializeTupleStruct},
};

use super::Values;

/// Returns the elements of `params`, or `None` if it is not a tuple of plain values.
pub(super) fn values_of(params: &impl Serialize) -> Option<Values> {
    params.serialize(Elements::default()).ok()
}

#[derive(Default)]
struct Elements(Vec<(String, String)>);

macro_rules! refuse {
    ($($method:ident $(<$value:ident>)? ($($argument:ty),*) -> $output:ident;)*) => {$(
        fn $method $(<$value: ?Sized + Serialize>)? (
            self, $(_: $argument),*
        ) -> Result<Self::$output, Error> {
            Err(Error::custom("not a tuple"))
        }
    )*};
}

impl Serializer for Elements {
    type Ok = Values;
    type Error = Error;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeSeq = Impossible<Values, Error>;
    type SerializeTupleVariant = Impossible<Values, Error>;
    type SerializeMap = Impossible<Values, Error>;
    type SerializeStruct = Impossible<Values, Error>;
    type SerializeStructVariant = Impossible<Values, Error>;

    fn serialize_tuple(self, _: usize) -> Result<Self, Error> {
        Ok(self)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Self, Error> {
        Ok(self)
    }

    fn serialize_newtype_struct<T: ?Sized + Serialize>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<Values, Error> {
        value.serialize(self)
    }

    refuse! {
        serialize_bool(bool) -> Ok;
        serialize_i8(i8) -> Ok;
        serialize_i16(i16) -> Ok;
        serialize_i32(i32) -> Ok;
        serialize_i64(i64) -> Ok;
        serialize_u8(u8) -> Ok;
        serialize_u16(u16) -> Ok;
        serialize_u32(u32) -> Ok;
        serialize_u64(u64) -> Ok;
        serialize_f32(f32) -> Ok;
        serialize_f64(f64) -> Ok;
        serialize_char(char) -> Ok;
        serialize_str(&str) -> Ok;
        serialize_bytes(&[u8]) -> Ok;
        serialize_none() -> Ok;
        serialize_some<T>(&T) -> Ok;
        serialize_unit() -> Ok;
        serialize_unit_struct(&'static str) -> Ok;
        serialize_unit_variant(&'static str, u32, &'static str) -> Ok;
        serialize_newtype_variant<T>(&'static str, u32, &'static str, &T) -> Ok;
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant;
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_struct(&'static str, usize) -> SerializeStruct;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant;
    }
}

impl SerializeTuple for Elements {
    type Ok = Values;
    type Error = Error;

    fn serialize_element<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<(), Error> {
        self.0.extend(Values::of_single(value).map_err(Error::custom)?.pairs);
        Ok(())
    }

    fn end(self) -> Result<Values, Error> {
        Ok(Values { pairs: self.0, are_unnamed: true })
    }
}

impl SerializeTupleStruct for Elements {
    type Ok = Values;
    type Error = Error;

    fn serialize_field<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<(), Error> {
        self.serialize_element(value)
    }

    fn end(self) -> Result<Values, Error> {
        SerializeTuple::end(self)
    }
}
