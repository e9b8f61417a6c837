//! EMAS TERMCHS: a file of numbered terminal records, and the command language that edits it.
//!
//! A script in that language is the file format. Reading one runs it through the same [`Editor`] that people type at.

mod editor;
mod keyword;
mod mapping;
mod record;
mod value;

pub(crate) use editor::Editor;
#[cfg(feature = "server")]
pub(crate) use editor::Reply;

use super::text;
use crate::Warning;
use crate::entry::{Entry, Warnings};

/// Whether a line, without its indentation and trailing blanks, looks like part of a script.
pub(crate) fn is_script_line(line: &[u8]) -> bool {
    if matches!(line.last(), Some(b',' | b':' | b'\\')) {
        return false;
    }
    match memchr::memchr(b'=', line) {
        Some(equals) => (3..40).contains(&equals) && keyword::Field::find(&text::words(&line[..equals])).is_ok(),
        None => [".END", "INITIALISE", "NEW"].iter().any(|word| line.eq_ignore_ascii_case(word.as_bytes())),
    }
}

/// Runs a script on an empty file. A line that the editor refuses becomes a warning.
pub(crate) fn run(script: &[u8], warnings: &mut Warnings) -> Editor {
    let mut editor = Editor::default();
    let mut lines = text::lines(script).filter(|line| !line.text.is_empty());
    let mut last = 0;
    for line in lines.by_ref() {
        last = line.number;
        match editor.feed(line.number, line.text) {
            Ok(editor::Reply::Stop) => break,
            Ok(_) => {}
            Err(message) => warnings.syntax(line.number, format!("{message}; the line is ignored")),
        }
    }
    if let Some(line) = lines.next() {
        warnings.syntax(line.number, "the script has stopped, so the rest is ignored");
    }
    if editor.is_editing() {
        warnings.mended(last, "`.END` is missing; the record is kept all the same");
        _ = editor.feed(last, b".END");
    }
    editor
}

pub(crate) fn read(script: &[u8], warnings: &mut Warnings) -> Vec<Entry> {
    run(script, warnings).records().map(|(number, record)| mapping::to_entry(number, record, warnings)).collect()
}

/// Appends commands that add the entry to a file as a new record.
pub(crate) fn write(entry: &Entry, out: &mut String, warnings: &mut Vec<Warning>) {
    out.extend(["NEW\n", &mapping::from_entry(entry, warnings).listing(value::Mode::Characters), ".END\n"]);
}
