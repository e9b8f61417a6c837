//! The public name of a family of terminals.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::known::families::{ALL as FAMILIES, Definition};
use crate::entry::Entry;

/// Terminals that obey the same commands, whether or not their entries list them.
///
/// ```
/// use termcapd::convert::Family;
///
/// assert_eq!("wyse50".parse::<Family>()?.description(), "Wyse 50");
/// # Ok::<(), termcapd::convert::UnknownFamily>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Family(Option<u8>);

impl Family {
    /// No family: the entry alone.
    pub const NONE: Self = Self(None);

    /// Every family, and then [`Self::NONE`].
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Family>> =
            LazyLock::new(|| (0..FAMILIES.len() as u8).map(Some).chain([None]).map(Family).collect());
        &ALL
    }

    /// Its name in the API and on the command line.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// The terminals that it is named after.
    pub fn description(self) -> &'static str {
        self.definition().description
    }

    pub(super) fn of(entry: &Entry) -> Option<Self> {
        FAMILIES.iter().position(|family| (family.includes)(entry)).map(|place| Self(Some(place as u8)))
    }

    pub(super) fn definition(self) -> &'static Definition {
        self.0.map_or(&Definition::NONE, |place| FAMILIES[usize::from(place)])
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that is no [`Family`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is not a family; the families are {}", .0, names().collect::<Vec<_>>().join(", "))]
pub struct UnknownFamily(String);

fn names() -> impl Iterator<Item = &'static str> {
    Family::all().iter().map(|family| family.name())
}

impl FromStr for Family {
    type Err = UnknownFamily;

    fn from_str(name: &str) -> Result<Self, UnknownFamily> {
        let found = Self::all().iter().find(|family| family.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| UnknownFamily(crate::entry::notation::printable(name.as_bytes())))
    }
}

impl Serialize for Family {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Family {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(feature = "server")]
impl clap::ValueEnum for Family {
    fn value_variants<'a>() -> &'a [Self] {
        Self::all()
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(clap::builder::PossibleValue::new(self.name()).help(self.description()))
    }
}

#[cfg(feature = "server")]
impl utoipa::PartialSchema for Family {
    fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
        let schema = utoipa::openapi::ObjectBuilder::new().schema_type(utoipa::openapi::Type::String);
        schema.description(Some("Terminals that obey the same commands")).enum_values(Some(names())).into()
    }
}

#[cfg(feature = "server")]
impl utoipa::ToSchema for Family {}
