//! Writing termcap source.

use super::{alias, encode, field};
use crate::Warning;
use crate::dialect::paste;
use crate::dialect::text::wrap;
use crate::entry::capability::{self, Kind, Role};
use crate::entry::notation::{self, Syntax};
use crate::entry::param::{Delay, Op, Template};
use crate::entry::{Defaults, Entry, Key, Losses, Origin, Value, add_implied};

/// Extended names that mean something else in termcap: inheritance, and two of Xenix's codes.
const TAKEN_CODES: [&str; 3] = ["tc", "CO", "PS"];

/// Appends the names, then the flags, numbers, strings and parents, each kind on lines of its own.
pub(crate) fn write(entry: &Entry, out: &mut String, warnings: &mut Vec<Warning>) {
    out.push_str(&header(entry, warnings));
    out.push(':');
    let entry = &without_defaults(entry, warnings);
    let mut write_group = |fields: Vec<String>| {
        for line in wrap(&fields, ":") {
            out.extend(["\\\n\t:", &line, ":"]);
        }
    };
    for kind in Kind::ALL {
        let of_kind = entry.fields.iter().filter(|(key, value)| key.kind(value) == kind);
        let mut fields: Vec<_> = of_kind.filter_map(|(key, value)| field(entry, key, value, warnings)).collect();
        fields.sort();
        write_group(fields);
    }
    write_group(entry.parents().iter().map(|parent| format!("tc={}", safe_name(parent))).collect());
    out.push('\n');
}

fn safe_name(name: &str) -> String {
    name.replace([':', '|', '\\', '#', ' '], "-")
}

fn header(entry: &Entry, warnings: &mut Vec<Warning>) -> String {
    let mut names: Vec<_> = entry.names().iter().map(|name| safe_name(name)).collect();
    let description = entry.description().replace(':', ";").replace(['|', '\\'], "/");
    let is_changed = names != entry.names() || description != entry.description();
    names.extend((!description.is_empty()).then_some(description));
    // Readers pass over a first name of two letters.
    if names[0].len() == 2 && names.len() > 1 {
        names.insert(0, names[0].clone());
    }
    let header = names.join("|");
    if is_changed {
        warnings.push(entry.remark(format!("termcap needs the names changed to `{header}`")));
    }
    header
}

/// Cancels what a reader would assume, but the entry does not say.
fn without_defaults(entry: &Entry, warnings: &mut Vec<Warning>) -> Entry {
    let mut written = entry.clone();
    if entry.parents().is_empty() {
        for (obsolete, name) in alias::RENAMED {
            if entry.get(obsolete).is_some() && entry.get(name).is_none() {
                written.cancel(name);
            }
        }
        let mut assumed = Entry { origin: Origin::Termcap { short_name: false }, ..entry.clone() };
        add_implied(&mut assumed, Defaults::All);
        for difference in entry.diff(&assumed) {
            match difference.left {
                None => written.cancel(difference.name),
                Some(_) => warnings.push(entry.loss(difference.name, "in termcap, `nc` or `xr` cancels it")),
            }
        }
    }
    written
}

fn field(entry: &Entry, key: &Key, value: &Value, warnings: &mut Vec<Warning>) -> Option<String> {
    let name = key.name();
    let mut losses = Losses { entry, name, warnings };
    let code = capability::by_name(name).map_or(name, |row| row.code());
    let is_spellable = matches!(key, Key::Standard(_)) || code.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_taken = TAKEN_CODES.contains(&name) || alias::applies(name, entry) || field::key(code, value.kind()) != *key;
    if code.len() != 2 || is_taken || !is_spellable {
        if *value != Value::Cancelled {
            losses.lose("left out: termcap has no two-letter code for it");
        }
        return None;
    }
    Some(match value {
        Value::Flag => code.to_owned(),
        Value::Number(number) => format!("{code}#{number}"),
        Value::Cancelled => format!("{code}@"),
        Value::String(bytes) => match as_it_came(entry, name, bytes).or_else(|| string(name, bytes, &mut losses)) {
            Some(text) => format!("{code}={text}"),
            None => {
                losses.lose("commented out: termcap's % codes cannot say it");
                format!("..{code}={}", spell_data(bytes))
            }
        },
    })
}

/// The spelling of the termcap file that the string was read from, if it has not changed since.
fn as_it_came(entry: &Entry, name: &str, bytes: &[u8]) -> Option<String> {
    let spelling = entry.spellings.get(name)?;
    (field::string(spelling.as_bytes(), name).0 == bytes).then(|| spelling.to_string())
}

/// Spells a string that can have no delay.
fn spell_data(bytes: &[u8]) -> String {
    paste::without_entities(notation::escape_as(bytes, Syntax::Termcap))
}

/// Spells a string with its delay in front. Gives `None` if its codes have no translation.
fn string(name: &str, bytes: &[u8], losses: &mut Losses<'_>) -> Option<String> {
    if !capability::is_output(name) {
        return Some(spell_data(bytes));
    }
    let mut template = Template::for_role(bytes, capability::role(name));
    if ["setaf", "setab"].contains(&name) && encode(&template).is_none() {
        template = palette_form(&template)?;
        losses.lose("termcap has no conditions, so the first 16 colours are sent as the other 240 are");
    }
    let has_codes = template.ops().iter().any(|op| !matches!(op, Op::Text(_) | Op::Delay(_)));
    let sent = if has_codes || matches!(capability::role(name), Role::Template | Role::TextTemplate) {
        let encoded = encode(&template)?;
        if encoded.gains_zeros {
            losses.respell("termcap fills a short number with zeros, not blanks");
        }
        if template.keeps_state() {
            losses.lose("termcap has no variables, so it is written as if they were all 0");
        }
        encoded.bytes
    } else {
        template.expand(&[])
    };
    let text = field::spell(&sent);
    // A reader has to guess whether some strings hold codes, and what `%s` is.
    let read_back = Template::for_role(&field::string(text.as_bytes(), name).0, capability::role(name));
    let shape = |template: &Template| template.ops().iter().filter(|op| matches!(op, Op::Char | Op::Print(_))).count();
    if shape(&read_back) > shape(&template)
        || encode(&read_back).map(|again| again.bytes) != encode(&template).map(|first| first.bytes)
    {
        return None;
    }
    Some(total_delay(&template, losses).map(|delay| delay.to_string()).unwrap_or_default() + &text)
}

/// `\E[38;5;%dm`, if that is how a string sets the colours from 16 to 255. It serves for the first 16 too.
fn palette_form(template: &Template) -> Option<Template> {
    let last = template.expand(&[255]);
    let number = last.windows(7).position(|text| matches!(text, b"8;5;255" | b"8:5:255"))? + "8;5;".len();
    let (before, after) = (Template::quote(&last[..number]), Template::quote(&last[number + "255".len()..]));
    let delays = template
        .ops()
        .iter()
        .filter_map(|op| if let Op::Delay(delay) = op { Some(format!("$<{delay}>")) } else { None });
    let form = Template::parse(&[&before[..], b"%p1%d", &after, delays.collect::<String>().as_bytes()].concat());
    // A direct-colour entry may send its first 256 this way, and the rest in another.
    (16..=256).all(|colour| form.expand(&[colour]) == template.expand(&[colour])).then_some(form)
}

fn total_delay(template: &Template, losses: &mut Losses<'_>) -> Option<Delay> {
    let delays = template.ops().iter().filter_map(|op| if let Op::Delay(delay) = op { Some(*delay) } else { None });
    let sum = delays.reduce(|sum, delay| Delay {
        tenths: sum.tenths.saturating_add(delay.tenths),
        per_line: sum.per_line || delay.per_line,
        ..sum
    })?;
    let total = Delay { mandatory: false, ..sum };
    if template.ops().last() != Some(&Op::Delay(total)) {
        losses.respell("termcap has one delay, after the string, and cannot make it mandatory");
    }
    Some(total)
}
