//! A terminal as termcap programs expect it, with what terminfo says in other ways put back.

use termcapd::entry::param::{Delays, Param, Template};
use termcapd::lookup::split_delays;

use crate::terminal::Terminal;

const CSI: &[u8] = b"\x1b[";

pub fn apply(terminal: &mut Terminal) {
    let copy = |terminal: &Terminal, name| terminal.string(name).map(<[u8]>::to_vec);
    if let Some(left) = copy(terminal, "cub1") {
        terminal.set_flag("OTbs", left == b"\x08");
        if left != b"\x08" {
            terminal.set_string("OTbc", Some(left));
        }
    }
    terminal.set_flag("OTNL", terminal.string("nel") == Some(b"\n"));
    if let (None, Some(width), Some(_)) = (terminal.number("OTug"), terminal.number("xmc"), terminal.string("smul")) {
        terminal.set_number("OTug", width);
    }
    // Termcap has one string to reset with, and two to start.
    let has_one_reset = terminal.string("rs1").or(terminal.string("rs3")).is_none();
    for (old, name, applies) in [("OTi2", "is3", true), ("OTrs", "rs2", has_one_reset)] {
        if applies && terminal.string(old).is_none() {
            terminal.set_string(old, copy(terminal, name));
            terminal.set_string(name, None);
        }
    }
    if let Some(plain) = attributes_off(terminal) {
        terminal.set_string("sgr0", Some(plain));
    }
}

/// Termcap's `me` must not end line drawing, as xterm's `sgr0=\E(B\E[m` does. What `sgr` sends for no attributes,
/// less `rmacs`, serves, if `sgr` agrees with `sgr0` and does choose the character set.
fn attributes_off(terminal: &Terminal) -> Option<Vec<u8>> {
    let sgr = Template::parse(terminal.string("sgr")?);
    let [smacs, rmacs] = ["smacs", "rmacs"].map(|name| terminal.string(name).unwrap_or_default());
    let with_lines = |is_on: i32| {
        let params = [0, 0, 0, 0, 0, 0, 0, 0, is_on].map(Param::Number);
        sgr.expand_with(&params, Delays::Keep).ok()
    };
    let (on, off) = (moved_last(&with_lines(1)?, smacs), moved_last(&with_lines(0)?, rmacs));
    let sgr0 = moved_last(terminal.string("sgr0")?, rmacs);
    if !start_alike(&off, &sgr0) || start_alike(&off, &on) {
        return None;
    }
    let trimmed = without_string(&off, rmacs).or_else(|| without_primary_font(&off));
    Some(trimmed.or_else(|| without_string(&sgr0, &off)).unwrap_or(off))
}

fn moved_last(string: &[u8], part: &[u8]) -> Vec<u8> {
    string.strip_prefix(part).map_or_else(|| string.to_vec(), |rest| [rest, part].concat())
}

/// Whether one string starts with the other, if `\E[0m` and `\E[m` are the same.
fn start_alike(mut a: &[u8], mut b: &[u8]) -> bool {
    if let (Some(rest_a), Some(rest_b)) = (a.strip_prefix(CSI), b.strip_prefix(CSI)) {
        let differ = rest_a.first() != rest_b.first();
        (a, b) = if differ { (after_zero(rest_a), after_zero(rest_b)) } else { (rest_a, rest_b) };
    }
    !a.is_empty() && !b.is_empty() && (a.starts_with(b) || b.starts_with(a))
}

fn after_zero(parameters: &[u8]) -> &[u8] {
    match parameters {
        [b'0', b';', rest @ ..] => rest,
        [b'0', letter, ..] if letter.is_ascii_alphabetic() => &parameters[1..],
        _ => parameters,
    }
}

/// `string` less the first place that sends `part`. Where that ends in a delay, as VT220's `rmacs` does, any delay will
/// do, and stays.
fn without_string(string: &[u8], part: &[u8]) -> Option<Vec<u8>> {
    let (text, next) = match split_delays(part, 1).collect::<Vec<_>>()[..] {
        [(text, _), ([], _)] => (text, &b"$<"[..]),
        _ => (part, &b""[..]),
    };
    let last = string.len().checked_sub(part.len()).filter(|&last| last > 0 && !text.is_empty())?;
    let at = (0..=last).find(|&at| string[at..].strip_prefix(text).is_some_and(|rest| rest.starts_with(next)))?;
    Some([&string[..at], &string[at + text.len()..]].concat())
}

/// `\E[0;10m`, as on the Linux console, less its 10.
fn without_primary_font(string: &[u8]) -> Option<Vec<u8>> {
    let parameters = after_zero(string.strip_prefix(CSI).filter(|_| string.ends_with(b"m"))?);
    let rest = after_zero(parameters.strip_prefix(b"1")?);
    let start = &string[..string.len() - parameters.len()];
    (rest.len() + 1 < parameters.len()).then(|| [start.strip_suffix(b";").unwrap_or(start), rest].concat())
}
