//! Parameters that several routes take.

use std::fmt::Display;
use std::str::FromStr;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use crate::api::extract::Query;
use crate::api::problem::Problem;
use crate::cap::Target;
use crate::convert::Family;
use crate::format::{Bits, Format, Source, WriteOptions};
use crate::store::Loaded;

/// The largest page of any list.
const MOST_ITEMS: u32 = 10_000;

/// Reads a parameter through its `FromStr`, whose error lists the choices.
fn parsed<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(input: D) -> Result<T, D::Error> {
    String::deserialize(input)?.parse().map_err(D::Error::custom)
}

fn choices(names: impl IntoIterator<Item = String>) -> RefOr<Schema> {
    ObjectBuilder::new().schema_type(Type::String).enum_values(Some(names)).into()
}

/// A format that can be read.
#[derive(Clone, Copy)]
struct Readable(Format);

/// A format that can be written.
#[derive(Clone, Copy)]
pub(super) struct Writable(pub(super) Format);

impl<'de> Deserialize<'de> for Readable {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let format: Format = parsed(input)?;
        if format.is_readable() { Ok(Self(format)) } else { Err(D::Error::custom(format!("{format} cannot be read"))) }
    }
}

impl<'de> Deserialize<'de> for Writable {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        parsed(input).map(Self)
    }
}

impl PartialSchema for Readable {
    fn schema() -> RefOr<Schema> {
        choices(Format::ALL.iter().filter(|format| format.is_readable()).map(|format| format.to_string()))
    }
}

impl PartialSchema for Writable {
    fn schema() -> RefOr<Schema> {
        choices(Format::ALL.iter().map(|format| format.to_string()))
    }
}

impl ToSchema for Readable {}
impl ToSchema for Writable {}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub(super) struct TermName {
    /// A terminal's name or alias: exactly, else ignoring case.
    #[param(example = "vt100")]
    pub(super) name: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct InSource {
    /// Look in this source alone. By default: `local`, then the uploads from the newest, then `builtin`.
    source: Option<String>,
}

impl InSource {
    pub(super) fn name(&self) -> Option<&str> {
        self.source.as_deref()
    }
}

#[derive(Clone, Copy, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ForTarget {
    /// The version of TERMCC to write an emulator for: `1.01`, `1.02` or `1.04`. By default 1.04, or an uploaded
    /// program as it is.
    #[serde(default, deserialize_with = "some_target")]
    #[param(value_type = Option<String>, pattern = r"^1\.0[124]$", example = "1.04")]
    pub(super) target: Option<Target>,
}

#[derive(Clone, Copy, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct AsFamily {
    /// Give the emulator this family's commands in place of those of its own, or with `none` only what the entry says.
    /// An uploaded program stays as it is.
    #[param(inline)]
    family: Option<Family>,
}

#[derive(Clone, Copy, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct InBits {
    /// For `bin`: `16` writes what ncurses before 6.1 can read, such as that of macOS. By default an entry that needs
    /// 32-bit numbers gets them.
    #[serde(default)]
    #[param(inline)]
    bits: Bits,
}

/// [`ForTarget`], [`AsFamily`] and [`InBits`] together. A route lists those that matter to it.
pub(super) struct Writing(pub(super) WriteOptions);

impl<S: Sync> FromRequestParts<S> for Writing {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, state: &S) -> Result<Self, Problem> {
        let Query(ForTarget { target }) = Query::from_request_parts(request, state).await?;
        let Query(AsFamily { family }) = Query::from_request_parts(request, state).await?;
        let Query(InBits { bits }) = Query::from_request_parts(request, state).await?;
        Ok(Self(WriteOptions { target, family, bits, ..WriteOptions::default() }))
    }
}

fn some_target<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Target>, D::Error> {
    parsed(input).map(Some)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct FromFormat {
    /// The body's format. By default it is detected.
    #[param(inline)]
    format: Option<Readable>,
}

impl FromFormat {
    pub(super) fn format(&self) -> Option<Format> {
        self.format.map(|format| format.0)
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Pick {
    /// Which terminal, if the body describes several.
    pub(super) term: Option<String>,
}

impl Pick {
    pub(super) fn among(&self, source: Source) -> Result<Loaded, Problem> {
        let name = match (&self.term, &source.entries[..]) {
            (Some(name), _) => name.clone(),
            (None, [only]) => only.name().to_owned(),
            (None, all) => {
                return Err(Problem::unusable(format!(
                    "the body describes {} terminals: pick one with ?term=",
                    all.len()
                )));
            }
        };
        Loaded::pick(source, &name)
            .ok_or_else(|| Problem::not_found(format!("the body has no terminal named {name:?}")))
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Limit {
    /// The most items to answer with. Above 10,000 it counts as 10,000.
    #[param(minimum = 1, value_type = Option<u32>)]
    limit: Option<std::num::NonZeroU32>,
}

impl Limit {
    pub(super) fn or(&self, default: u32) -> u32 {
        self.limit.map_or(default, |limit| limit.get().min(MOST_ITEMS))
    }
}
