//! Refuses NaN and the infinities, which `serde_json` would write as `null`.

use serde::{
    Serialize, Serializer,
    ser::{self, Error},
};

/// Serializes as `T` does, in the same pass, but fails on a number that JSON cannot hold.
#[derive(Debug)]
pub struct Finite<T>(pub T);

impl<T: Serialize> Serialize for Finite<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Checking(serializer))
    }
}

/// Wraps a serializer, or its helper for a sequence, a map or a struct.
struct Checking<S>(S);

/// Forwards the methods whose arguments contain no nested value.
macro_rules! forward {
    ($($method:ident($($arg:ident: $type:ty),*);)*) => {$(
        fn $method(self, $($arg: $type),*) -> Result<S::Ok, S::Error> {
            self.0.$method($($arg),*)
        }
    )*};
}

macro_rules! forward_finite {
    ($($method:ident($type:ty);)*) => {$(
        fn $method(self, number: $type) -> Result<S::Ok, S::Error> {
            if number.is_finite() {
                return self.0.$method(number);
            }
            Err(Error::custom(format_args!("JSON cannot hold the number {number}; store `None` instead")))
        }
    )*};
}

/// Forwards the methods whose last argument is one nested value.
macro_rules! forward_inner {
    ($($method:ident($($arg:ident: $type:ty),*);)*) => {$(
        fn $method<T: ?Sized + Serialize>(self, $($arg: $type,)* value: &T) -> Result<S::Ok, S::Error> {
            self.0.$method($($arg,)* &Finite(value))
        }
    )*};
}

/// Forwards the methods that begin a sequence, a map or a struct.
macro_rules! forward_compound {
    ($($method:ident($($arg:ident: $type:ty),*) -> $part:ident;)*) => {$(
        type $part = Checking<S::$part>;

        fn $method(self, $($arg: $type),*) -> Result<Self::$part, S::Error> {
            self.0.$method($($arg),*).map(Checking)
        }
    )*};
}

type Name = &'static str;

impl<S: Serializer> Serializer for Checking<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    forward! {
        serialize_bool(value: bool);
        serialize_i8(value: i8);
        serialize_i16(value: i16);
        serialize_i32(value: i32);
        serialize_i64(value: i64);
        serialize_i128(value: i128);
        serialize_u8(value: u8);
        serialize_u16(value: u16);
        serialize_u32(value: u32);
        serialize_u64(value: u64);
        serialize_u128(value: u128);
        serialize_char(value: char);
        serialize_str(value: &str);
        serialize_bytes(value: &[u8]);
        serialize_none();
        serialize_unit();
        serialize_unit_struct(name: Name);
        serialize_unit_variant(name: Name, index: u32, variant: Name);
    }

    forward_finite! {
        serialize_f32(f32);
        serialize_f64(f64);
    }

    forward_inner! {
        serialize_some();
        serialize_newtype_struct(name: Name);
        serialize_newtype_variant(name: Name, index: u32, variant: Name);
    }

    forward_compound! {
        serialize_seq(length: Option<usize>) -> SerializeSeq;
        serialize_tuple(length: usize) -> SerializeTuple;
        serialize_tuple_struct(name: Name, length: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, length: usize) -> SerializeTupleVariant;
        serialize_map(length: Option<usize>) -> SerializeMap;
        serialize_struct(name: Name, length: usize) -> SerializeStruct;
        serialize_struct_variant(name: Name, index: u32, variant: Name, length: usize) -> SerializeStructVariant;
    }
}

macro_rules! check_each {
    ($($part:ident { $($method:ident($($key:ident)?))* })*) => {$(
        impl<S: ser::$part> ser::$part for Checking<S> {
            type Ok = S::Ok;
            type Error = S::Error;

            $(fn $method<T: ?Sized + Serialize>(&mut self, $($key: Name,)? value: &T) -> Result<(), S::Error> {
                self.0.$method($($key,)? &Finite(value))
            })*

            fn end(self) -> Result<S::Ok, S::Error> {
                self.0.end()
            }
        }
    )*};
}

check_each! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(key) }
    SerializeStructVariant { serialize_field(key) }
}
