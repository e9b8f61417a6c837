//! Between a TERMCHS record and an entry.

use super::keyword::Field;
use super::record::Record;
use super::value::MAX_SEQUENCE;
use crate::dialect::{draft, termcap};
use crate::entry::param::{Op, Template};
use crate::entry::{Entry, Losses, NUL, Value, Warnings};
use crate::{Warning, WarningKind};

/// The sequences that are one capability each.
const SEQUENCES: [(Field, &str); 11] = [
    (Field::ClearScreen, "clear"),
    (Field::EndLine, "el"),
    (Field::EndScreen, "ed"),
    (Field::Up, "cuu1"),
    (Field::Down, "cud1"),
    (Field::Left, "cub1"),
    (Field::Right, "cuf1"),
    (Field::InsertLine, "il1"),
    (Field::DeleteLine, "dl1"),
    (Field::StartStandout, "smso"),
    (Field::EndStandout, "rmso"),
];
const INITIALISERS: [&str; 3] = ["is1", "is2", "is3"];
const ESC: u8 = 0x1b;

pub(super) fn to_entry(number: u16, record: &Record, warnings: &mut Warnings) -> Entry {
    let description = record.text(Field::Name);
    let name = description.to_lowercase().split_whitespace().collect::<Vec<_>>().join("-");
    let mut entry = Entry::new(draft::usable_name(&name).unwrap_or_else(|| format!("type-{number}")));
    entry.names.extend(draft::usable_name(&record.text(Field::UnixName)).filter(|alias| *alias != name));
    entry.description = description;
    entry.line = Some(record.line);

    for (field, name) in [(Field::Columns, "cols"), (Field::Lines, "lines")] {
        if record.number(field) > 0 {
            entry.set_number(name, record.number(field).into());
        }
    }
    for (is_set, name) in [(record.number(Field::Lines) == 0, "hc"), (record.truth(Field::AutoWrap), "am")] {
        if is_set {
            entry.set_flag(name);
        }
    }
    let home = if record.truth(Field::HomeAtTop) { "home" } else { "ll" };
    for (field, name) in SEQUENCES.into_iter().chain([(Field::Home, home), (Field::Initialise, "is2")]) {
        if !record.bytes(field).is_empty() {
            entry.set_string(name, record.bytes(field));
        }
    }
    match record.bytes(Field::Position) {
        [] => add_intro_addressing(record, &mut entry),
        position => {
            let (cup, slip) = termcap::to_terminfo(position);
            if let Some(slip) = slip {
                warnings.push(Warning { cap: Some("cup".to_owned()), ..entry.warning(WarningKind::Syntax, slip) });
            }
            entry.set_string("cup", cup);
        }
    }
    entry
}

/// The older way: each coordinate is one byte, with its base added.
fn add_intro_addressing(record: &Record, entry: &mut Entry) {
    let [x_intro, y_intro] = [Field::XIntro, Field::YIntro].map(|field| Template::quote(record.bytes(field)));
    let byte = |param: u8, base| match record.number(base) {
        0 => format!("%p{param}%c").into_bytes(),
        base => format!("%p{param}%{{{base}}}%+%c").into_bytes(),
    };
    let (lead, x_intro) = match (x_intro.is_empty(), y_intro.is_empty()) {
        (true, true) => return,
        (false, true) => (x_intro, Vec::new()),
        (true, false) => (Vec::new(), x_intro),
        (false, false) => {
            entry.set_string("hpa", [x_intro.clone(), byte(1, Field::XBase)].concat());
            entry.set_string("vpa", [y_intro.clone(), byte(1, Field::YBase)].concat());
            (Vec::new(), x_intro)
        }
    };
    let (row, column) = ([y_intro, byte(1, Field::YBase)].concat(), [x_intro, byte(2, Field::XBase)].concat());
    entry.set_string(
        "cup",
        if record.truth(Field::YFirst) { [lead, row, column] } else { [lead, column, row] }.concat(),
    );
}

pub(super) fn from_entry(entry: &Entry, warnings: &mut Vec<Warning>) -> Record {
    let mut record = Record::default();
    record.set_text(Field::Name, if entry.description().is_empty() { entry.name() } else { entry.description() });
    record.set_text(Field::UnixName, entry.names().iter().find(|name| name.len() == 2).map_or("", String::as_str));
    record.set_number(Field::AutoWrap, entry.flag("am"));
    record.set_number(Field::Interrupt, ESC);
    // The capabilities that the record holds, or that have a warning of their own.
    let mut covered = vec!["am", "hc"];
    for (field, name) in [(Field::Columns, "cols"), (Field::Lines, "lines")] {
        let number = entry.number(name).and_then(|number| u16::try_from(number).ok());
        if let Some(number) = number.filter(|_| field == Field::Columns || !entry.flag("hc")) {
            record.set_number(field, number);
            covered.push(name);
        }
    }
    let home = if entry.string("home").is_none() && entry.string("ll").is_some() { "ll" } else { "home" };
    record.set_number(Field::HomeAtTop, home == "home");

    let others = [(Field::Home, home), (Field::Position, "cup")]
        .into_iter()
        .chain(INITIALISERS.map(|name| (Field::Initialise, name)));
    for (field, name) in SEQUENCES.into_iter().chain(others) {
        let Some(template) = entry.template(name) else { continue };
        covered.push(name);
        let mut losses = Losses { entry, name, warnings };
        let Some(sent) = (if field == Field::Position {
            position(&template, &mut losses)
        } else {
            Some(with_nuls(&template.expand(&[])))
        }) else {
            losses.lose("left out: TERMCHS's % codes cannot say it");
            continue;
        };
        let joined = [record.bytes(field), &sent].concat();
        if joined.len() > MAX_SEQUENCE {
            losses.lose(&format!("left out: a sequence holds only {MAX_SEQUENCE} bytes"));
            continue;
        }
        record.set_bytes(field, &joined);
        if template.ops().iter().any(|op| matches!(op, Op::Delay(_))) {
            losses.respell("its delay is left out: TERMCHS has none");
        }
    }
    let rest = entry.values().filter(|(name, value)| **value != Value::Cancelled && !covered.contains(name));
    warnings.extend(rest.map(|(name, _)| entry.loss(name, "left out: a TERMCHS record has no field for it")));
    record
}

fn position(template: &Template, losses: &mut Losses<'_>) -> Option<Vec<u8>> {
    let encoded = termcap::encode(template).filter(|encoded| !encoded.has_rare_codes)?;
    if encoded.gains_zeros {
        losses.respell("TERMCHS fills a short number with zeros, not blanks");
    }
    Some(with_nuls(&encoded.bytes))
}

/// Restores each NUL, but not the operand of a `%+`, which really is 0x80.
fn with_nuls(bytes: &[u8]) -> Vec<u8> {
    (0..bytes.len()).map(|at| if bytes[at] == NUL && !bytes[..at].ends_with(b"%+") { 0 } else { bytes[at] }).collect()
}
