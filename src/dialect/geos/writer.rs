//! Writing an entry as a .tc file that GEOS's own parser takes.

use std::collections::BTreeSet;

use super::bindings::{Bindings, HEADING};
use super::function::{self, IGNORE};
use super::pattern::{self, Token};
use super::{FIXED_NUMBERS, note};
use crate::Warning;
use crate::entry::param::Template;
use crate::entry::{Entry, Value, capability};

const NORMAL: u8 = 22;
/// Functions that do nothing to the screen, and so give way to any that does.
const IDLE: [u8; 6] = [15, 16, 40, 41, IGNORE, 66];
/// The parameters of `sgr` that GEOS shows, from 0, each with its function. An earlier one wins.
const LOOKS: [(usize, u8); 5] = [(0, 30), (2, 30), (1, 28), (5, 27), (3, 29)];
/// How an ANSI terminal sets several looks at once, and how it sets modes such as wrapping.
const ANSI_LOOKS: [(&str, u8); 6] = [
    ("\\E[m", NORMAL),
    ("\\E[%dm", 42),
    ("\\E[;%dm", 59),
    ("\\E[%d;%dm", 42),
    ("\\E[%d;%d;%dm", 42),
    ("\\E[%d;%d;%d;%dm", 42),
];
const ANSI_MODES: [(&str, u8); 2] = [("\\E[?%dl", 78), ("\\E[?%dh", 79)];

/// A pattern that we would like to bind.
struct Wish<'a> {
    /// The capability that it stands for.
    name: &'a str,
    tokens: Vec<Token>,
    function: u8,
}

pub(crate) fn write(entry: &Entry, warnings: &mut Vec<Warning>) -> Vec<u8> {
    let mut reported = BTreeSet::new();
    let mut lose = |name: &str, message: &str| {
        if reported.insert(name.to_owned()) {
            warnings.push(entry.loss(name, message));
        }
    };
    let mut wishes = wishes(entry, &mut lose);
    // Short ones first, since they may start the longer. Among equals, GEOS's own function says most, then `sgr0`.
    wishes.sort_by_key(|wish| {
        (IDLE.contains(&wish.function), wish.tokens.len(), !wish.name.starts_with("geos"), wish.function != NORMAL)
    });
    let mut bindings = Bindings::default();
    for Wish { name, tokens, function } in wishes {
        match bindings.add(&tokens, function) {
            Err(why) if !is_implied(entry, name) => lose(name, &format!("left out: {why}")),
            Ok(()) if function == IGNORE && function::for_capability(name).is_none() => {
                lose(name, "GEOS has no function for it, and does no more than pass over it");
            }
            _ => {}
        }
    }
    if !entry.flag("am") {
        lose("am", "GEOS always wraps at the right margin; with `xn` it waits for the next character");
    }

    let title = note::comment(entry, HEADING - 8);
    let flags = if entry.flag("xenl") || !entry.flag("am") { ":xn\r\n" } else { "" };
    (format!("{title}\r\n{flags}") + &bindings.lines().collect::<String>()).into_bytes()
}

/// Whether a capability that found its bytes taken is done all the same.
fn is_implied(entry: &Entry, name: &str) -> bool {
    let equals = |other| entry.string(other) == entry.string(name);
    match name {
        "rmso" | "rmul" => true,
        "ind" | "cud1" => equals("geos80"),
        _ => false,
    }
}

fn wishes<'a>(entry: &'a Entry, lose: &mut impl FnMut(&str, &str)) -> Vec<Wish<'a>> {
    let mut wishes = Vec::new();
    for (name, value) in entry.values() {
        match value {
            Value::Cancelled => {}
            Value::Flag if ["am", "xenl"].contains(&name) => {}
            Value::Number(number) if FIXED_NUMBERS.contains(&(name, *number)) => {}
            Value::String(_) if name == "sgr" => wishes.extend(look_wishes(entry)),
            Value::String(bytes) if capability::is_output(name) => {
                let function = function_for(entry, name, bytes).unwrap_or(IGNORE);
                let template = Template::for_role(bytes, capability::role(name));
                match pattern::from_template(&template, function != IGNORE) {
                    Ok(tokens) if name == "sgr0" => {
                        wishes.push(Wish { name, tokens: without_charset(entry, tokens), function })
                    }
                    Ok(tokens) => wishes.push(Wish { name, tokens, function }),
                    Err(why) => lose(name, &format!("left out: {why}")),
                }
            }
            _ => lose(name, "left out: a GEOS file holds only what an 80 by 24 screen receives"),
        }
    }
    let mut add_family = |name, family: &[(&str, u8)]| {
        let tokens = |text: &str| pattern::parse(text.as_bytes(), |_| {}).tokens;
        wishes.extend(family.iter().map(|&(text, function)| Wish { name, tokens: tokens(text), function }));
    };
    if has_ansi_looks(entry) {
        add_family("sgr", &ANSI_LOOKS);
    }
    if entry.string("smam") == Some(b"\x1b[?7h") {
        add_family("smam", &ANSI_MODES);
        wishes.retain(|wish| wish.function != IGNORE || !["smam", "rmam"].contains(&wish.name));
    }
    wishes
}

fn function_for(entry: &Entry, name: &str, bytes: &[u8]) -> Option<u8> {
    let sent = |name| entry.template(name).map(|template| template.expand(&[]));
    match name {
        "cud1" if sent("ind") == sent(name) || sent(name)? == b"\n" => Some(3),
        "cud1" => Some(72),
        "smso" => Some(30),
        "cvvis" => Some(55),
        "rmso" | "rmul" if sent("rmso") == sent("rmul") => Some(NORMAL),
        // These change the set in use, where SI and SO choose between two.
        "rmacs" if bytes.starts_with(b"\x1b") => Some(63),
        "smacs" if bytes.starts_with(b"\x1b") => Some(64),
        _ => function::for_capability(name),
    }
}

fn has_ansi_looks(entry: &Entry) -> bool {
    entry.string("rev").or_else(|| entry.string("smso")).is_some_and(|bytes| bytes.starts_with(b"\x1b[7m"))
}

/// GEOS has no conditionals, so each string that `sgr` can send is bound to the strongest look in it.
fn look_wishes(entry: &Entry) -> Vec<Wish<'_>> {
    let Some(sgr) = entry.template("sgr").filter(|_| !has_ansi_looks(entry)) else { return Vec::new() };
    let mut seen = BTreeSet::new();
    let mut sets: Vec<u32> = (0..1 << LOOKS.len()).collect();
    sets.sort_by_key(|set| set.count_ones());
    let wish = |set: u32| {
        let mut looks = (0..).zip(LOOKS).filter(|(bit, _)| set >> bit & 1 == 1).map(|(_, look)| look);
        let mut params = [0; 9];
        looks.clone().for_each(|(param, _)| params[param] = 1);
        let tokens = without_charset(entry, sgr.expand(&params).into_iter().map(Token::Byte).collect());
        let function = looks.next().map_or(NORMAL, |(_, function)| function);
        seen.insert(tokens.clone()).then_some(Wish { name: "sgr", tokens, function })
    };
    sets.into_iter().filter_map(wish).collect()
}

/// `sgr` and `sgr0` also end line drawing, which has a binding of its own.
fn without_charset(entry: &Entry, tokens: Vec<Token>) -> Vec<Token> {
    let rmacs = entry.template("rmacs").map(|template| template.expand(&[])).unwrap_or_default();
    let rmacs: Vec<_> = rmacs.into_iter().map(Token::Byte).collect();
    tokens.strip_suffix(&rmacs[..]).or_else(|| tokens.strip_prefix(&rmacs[..])).unwrap_or(&tokens).to_vec()
}
