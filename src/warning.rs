//! What a reader, writer or the converter could not do as asked.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Why a [`Warning`] was raised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningKind {
    /// The source file is malformed here, and the message says how it was read.
    Syntax,
    /// The emulator or the exported file does not do what this sequence is for.
    Unconverted,
    /// These bytes have two meanings in the entry, and one was chosen.
    Ambiguous,
    /// Works on the `full` machine, but not in UW/PC.
    NeedsEscape,
}

impl WarningKind {
    /// The name used in the API and the database.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Unconverted => "unconverted",
            Self::Ambiguous => "ambiguous",
            Self::NeedsEscape => "needs-escape",
        }
    }
}

/// How much a [`Warning`] matters to what the terminal shows. The order is that of importance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WarningEffect {
    /// What is shown may be wrong.
    #[default]
    Text,
    /// Only attributes, colours or the cursor may be wrong.
    Looks,
    /// Nothing that is shown changes, as for a mouse mode.
    None,
}

impl WarningEffect {
    /// The name used in the API and the database.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Looks => "looks",
            Self::None => "none",
        }
    }
}

/// Something that was read, written or converted in another way than its author may expect.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Warning {
    /// Why it was raised.
    pub kind: WarningKind,
    /// How much it matters. For [`WarningKind::NeedsEscape`], that is in UW/PC.
    #[serde(default)]
    pub effect: WarningEffect,
    /// The terminal's first name.
    pub term: Option<String>,
    /// The capability's terminfo name.
    pub cap: Option<String>,
    /// The capability's value, in terminfo notation.
    pub sequence: Option<String>,
    /// What the sequence is for, and what happens instead.
    pub message: String,
    /// The line of the source file, from 1.
    pub line: Option<u32>,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        let effect = WarningEffect::Text;
        Self { kind, effect, term: None, cap: None, sequence: None, message: message.into(), line: None }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        for place in [&self.term, &self.cap].into_iter().flatten() {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)
    }
}
