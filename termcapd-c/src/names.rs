//! `boolnames`, `strcodes` and the rest: arrays of C strings that end in a null pointer.

#![allow(non_upper_case_globals)]

use std::ffi::CStr;

/// A reference has the layout of a pointer, with `None` as null, and unlike a pointer it may stand in a `static`.
type Name = Option<&'static u8>;

const fn name(text: &'static CStr) -> &'static u8 {
    &text.to_bytes_with_nul()[0]
}

include!(concat!(env!("OUT_DIR"), "/names.rs"));
