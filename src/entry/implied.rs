//! What a termcap entry means without saying it.
//!
//! This runs after inheritance, since a parent may hold the flag or the delay that decides a default.

use super::capability::{self, Kind};
use super::{Entry, Origin, Value};

/// Which defaults to add.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Defaults {
    /// Only restate in terminfo's terms what the entry says in termcap's.
    None,
    /// Those of mytinfo's tconv.
    Tconv,
    /// Those, and the bell and the VT100's line drawing that termcap programs take for granted.
    All,
}

/// The `acsc` of a terminal whose alternate set is the VT100's.
pub(crate) const VT100_LINES: &[u8] = b"``aaffggiijjkkllmmnnooppqqrrssttuuvvwwxxyyzz{{||}}~~";

/// Xenix's line-drawing characters, each with the VT100 character that stands for it in `acsc`.
const XENIX_LINES: [(&str, u8); 11] = [
    ("OTG4", b'j'),
    ("OTG1", b'k'),
    ("OTG2", b'l'),
    ("OTG3", b'm'),
    ("OTGC", b'n'),
    ("OTGH", b'q'),
    ("OTGR", b't'),
    ("OTGL", b'u'),
    ("OTGU", b'v'),
    ("OTGD", b'w'),
    ("OTGV", b'x'),
];

/// Completes an entry that came from termcap. Only absent capabilities are filled, never cancelled ones.
pub(crate) fn add_implied(entry: &mut Entry, defaults: Defaults) {
    if std::mem::take(&mut entry.origin) == Origin::Explicit {
        return;
    }
    if defaults != Defaults::None {
        add_control_characters(entry);
    }
    if defaults == Defaults::All {
        fill(entry, "bel", b"\x07");
    }
    if entry.flag("OTMT") && entry.get("km").is_none() {
        entry.set_flag("km");
    }
    let hardware_tabs = (entry.flag("OTpt") && defaults != Defaults::None).then_some(8);
    if let (None, Some(width)) = (entry.get("it"), entry.number("tw").or(hardware_tabs)) {
        entry.set_number("it", width);
    }
    add_listed_keys(entry);
    let has_lines = XENIX_LINES.iter().any(|(name, _)| entry.string(name).is_some());
    let pairs: Vec<u8> =
        XENIX_LINES.iter().filter_map(|&(name, glyph)| line_pair(entry, name, glyph)).flatten().collect();
    if !pairs.is_empty() {
        fill(entry, "acsc", &pairs);
    } else if !has_lines
        && defaults == Defaults::All
        && ["smacs", "rmacs"].iter().all(|name| entry.string(name).is_some())
    {
        fill(entry, "acsc", VT100_LINES);
    }
}

/// `acsc` maps one byte to one, so it cannot hold the `GH=\E[196g` of an IBM console.
fn line_pair(entry: &Entry, name: &str, glyph: u8) -> Option<[u8; 2]> {
    if let &[byte] = entry.string(name)? { Some([glyph, byte]) } else { None }
}

fn fill(entry: &mut Entry, name: &str, bytes: &[u8]) {
    if entry.get(name).is_none() {
        entry.set(name, Value::string(bytes));
    }
}

fn add_control_characters(entry: &mut Entry) {
    let delay = |name| entry.number(name).filter(|&milliseconds| milliseconds > 0);
    let [cr_delay, backspace_delay, newline_delay, tab_delay] = ["OTdC", "OTdB", "OTdN", "OTdT"].map(delay);
    let delayed = |control: char, delay: Option<i32>| match delay {
        Some(milliseconds) => format!("{control}$<{milliseconds}>").into_bytes(),
        None => vec![control as u8],
    };

    fill(entry, "cr", &delayed('\r', cr_delay));
    fill(entry, "ht", &delayed('\t', tab_delay));
    if backspace_delay.is_some() || entry.flag("OTbs") {
        fill(entry, "cub1", &delayed('\x08', backspace_delay));
    } else if let Some(left) = entry.string("OTbc").map(<[u8]>::to_vec) {
        fill(entry, "cub1", &left);
    }

    let newline = delayed('\n', newline_delay);
    let linefeed = entry.string("OTnl").map(<[u8]>::to_vec).or_else(|| (!entry.flag("OTNL")).then(|| newline.clone()));
    if let Some(linefeed) = &linefeed {
        fill(entry, "cud1", linefeed);
        if !entry.flag("OTns") {
            fill(entry, "ind", linefeed);
        }
    }
    if entry.flag("OTNL") {
        fill(entry, "nel", &newline);
    } else if let (Some(cr), None, Some(linefeed)) = (entry.string("cr"), cr_delay, &linefeed) {
        fill(entry, "nel", &[cr, linefeed].concat());
    }
    if entry.flag("OTnc") || entry.flag("OTxr") {
        entry.cancel("cr");
    }

    for (key, control) in [("kbs", b"\x08"), ("kcub1", b"\x08"), ("kcud1", b"\n")] {
        fill(entry, key, control);
    }
}

/// `ko=cl,ho` says that there are keys that send what `cl` and `ho` do.
fn add_listed_keys(entry: &mut Entry) {
    let Some(list) = entry.string("OTko").map(|list| String::from_utf8_lossy(list).into_owned()) else { return };
    for row in list.split(',').filter_map(|code| capability::by_code(code.trim(), Kind::String)) {
        let key = match row.name() {
            "clear" => "kclr".to_owned(),
            "smir" => "kich1".to_owned(),
            name => format!("k{name}"),
        };
        if let (Some(_), Some(bytes)) = (capability::by_name(&key), entry.string(row.name())) {
            let sent = super::param::Template::literal(bytes).expand(&[]);
            if !sent.is_empty() {
                fill(entry, &key, &sent);
            }
        }
    }
}
