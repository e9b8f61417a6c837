//! The fields of a record, and the rule by which any word may be shortened.

use crate::entry::notation::printable;

/// The kind of value that a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Number,
    Truth,
    Byte,
    Sequence,
}

macro_rules! fields {
    ($($field:ident $keyword:literal $kind:ident $meaning:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) enum Field { $($field),* }

        const TABLE: &[(Field, &str, Kind, &str)] = &[$((Field::$field, $keyword, Kind::$kind, $meaning)),*];
    };
}

fields! {
    Name "NAME" Text "the terminal's name",
    UnixName "UNIXNAME" Text "its two-character UNIX name",
    Columns "COLUMNS" Number "the screen's width",
    Lines "LINES" Number "its height, or 0 for hard copy",
    AutoWrap "AUTOWRAP" Truth "writing past the last column starts a new line",
    HomeAtTop "HOMEATTOP" Truth "home is on the top line",
    PageMode "CANDOPAGEMODE" Truth "it has a page mode",
    LeadIn "LEADIN" Sequence "the lead-in",
    Interrupt "INTERRUPT" Byte "the preferred interrupt key",
    ClearScreen "CLEARSCREEN" Sequence "erase everything and go home",
    Home "CHOME" Sequence "go home",
    EndLine "ENDLINE" Sequence "erase to the end of the line",
    EndScreen "ENDSCREEN" Sequence "erase to the end of the screen",
    Initialise "INITIALISE" Sequence "set the terminal up",
    Up "CURSORUP" Sequence "up one line",
    Down "CURSORDOWN" Sequence "down one line",
    Left "CURSORLEFT" Sequence "left one column",
    Right "CURSORRIGHT" Sequence "right one column",
    InsertLine "INSERTLINE" Sequence "open a blank line",
    DeleteLine "DELETELINE" Sequence "remove the cursor's line",
    StartStandout "STARTSTANDOUTMODE" Sequence "highlighting on",
    EndStandout "ENDSTANDOUT" Sequence "highlighting off",
    Position "CURSORPOSITION" Sequence "go to a row and column, with %d %2 %3 %. %+x %r %i %%",
    XBase "XBASE" Byte "added to the column",
    YBase "YBASE" Byte "added to the row",
    XIntro "XINTRO" Sequence "sent before the column, or before both if YINTRO is empty",
    YIntro "YINTRO" Sequence "sent before the row",
    YFirst "YFIRST" Truth "the row is sent first",
}

impl Field {
    pub(super) fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(|row| row.0)
    }

    pub(super) fn find(word: &str) -> Result<Self, String> {
        expand(word, "keyword", Self::all().map(|field| (field.keyword(), field)))
    }

    pub(super) fn keyword(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub(super) fn kind(self) -> Kind {
        TABLE[self as usize].2
    }

    pub(super) fn meaning(self) -> &'static str {
        TABLE[self as usize].3
    }
}

/// Picks the one choice whose name `word` starts, ignoring case and blanks. `what` names the choices in an error.
pub(super) fn expand<T>(
    word: &str,
    what: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, String> {
    let start = word.split_whitespace().collect::<String>().to_ascii_uppercase();
    let mut found: Vec<_> =
        choices.into_iter().filter(|(name, _)| !start.is_empty() && name.starts_with(&start)).collect();
    let word = printable(word.trim().as_bytes());
    match found.len() {
        0 => Err(format!("`{word}` is not a {what}")),
        1 => Ok(found.remove(0).1),
        _ => Err(format!(
            "`{word}` is ambiguous: it could be {}",
            found.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or ")
        )),
    }
}
