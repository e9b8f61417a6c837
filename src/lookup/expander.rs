//! `tparm` as C programs know it: one entry point for both syntaxes, with variables that last.

use crate::dialect::bin::Compiled;
use crate::dialect::termcap;
use crate::entry::capability::{self, Kind, Role};
use crate::entry::param::{Param, Template, Variables};

/// More strings than a program uses of one terminal, and few enough to search one by one.
const MAX_REMEMBERED: usize = 64;

/// Expands the strings of one terminal, in terminfo's `%` codes or termcap's, and decodes each only once.
///
/// ```
/// use termcapd::entry::param::Param;
/// use termcapd::lookup::Expander;
///
/// let (mut expander, mut out) = (Expander::default(), Vec::new());
/// let row_and_column = |at: usize, _| Some(Param::Number([5, 10][at]));
/// expander.expand(b"%i%2;%p2%dH$<5>", None, row_and_column, &mut out).unwrap();
/// assert_eq!(out, b"06;11H$<5>");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Expander {
    /// Each string that was met, with `None` if it is refused.
    decoded: Vec<(Box<[u8]>, Option<Decoded>)>,
    variables: Variables,
}

#[derive(Clone, Debug)]
struct Decoded {
    template: Template,
    /// The type of each parameter, up to the last that it uses.
    kinds: Vec<Kind>,
}

impl Expander {
    /// Appends the expansion to `out`, with its delays as they stand. `%PA` to `%PZ` last from one call to the next.
    ///
    /// `argument` is asked for each parameter, from 0, with the type that the string takes it as. `entry` is the
    /// terminal's, and must be the same in every call: its own strings are always terminfo.
    ///
    /// Gives `None` if `argument` does, if the result is too long, or if the entry wants text where a standard
    /// capability takes numbers. In C that would make a pointer of a number.
    pub fn expand<'a>(
        &mut self,
        string: &[u8],
        entry: Option<&Compiled>,
        mut argument: impl FnMut(usize, Kind) -> Option<Param<'a>>,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let at = self.decoded.iter().position(|(known, _)| **known == *string).unwrap_or_else(|| {
            if self.decoded.len() == MAX_REMEMBERED {
                self.decoded.clear();
            }
            self.decoded.push((string.into(), decode(string, entry)));
            self.decoded.len() - 1
        });
        let Decoded { template, kinds } = self.decoded[at].1.as_ref()?;
        let mut params = [Param::Number(0); 9];
        for (at, &kind) in kinds.iter().enumerate() {
            params[at] = argument(at, kind)?;
        }
        template.expand_keeping(&params[..kinds.len()], &mut self.variables, out).ok()
    }
}

fn decode(string: &[u8], entry: Option<&Compiled>) -> Option<Decoded> {
    let is_this = |start: &[u8]| start.get(string.len()) == Some(&0) && start.starts_with(string);
    let places = entry.into_iter().flat_map(Compiled::string_starts).enumerate();
    let owners: Vec<_> = places.filter(|(_, start)| start.is_some_and(is_this)).map(|(at, _)| at).collect();
    let translated = if owners.is_empty() { termcap::if_termcap(string) } else { None };
    let template = Template::with_delays_as_text(translated.as_deref().unwrap_or(string));
    let kind = |number| if template.takes_text(number) { Kind::String } else { Kind::Number };
    let kinds: Vec<_> = (1..=template.parameters()).map(kind).collect();

    let takes_only_numbers = |&at: &usize| {
        capability::of_kind(Kind::String)
            .get(at)
            .is_some_and(|row| !matches!(row.role, Role::TextTemplate | Role::User))
    };
    let is_unsafe = kinds.contains(&Kind::String) && owners.iter().any(takes_only_numbers);
    (!is_unsafe).then_some(Decoded { template, kinds })
}
