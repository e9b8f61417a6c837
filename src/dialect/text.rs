//! Undoing what editors, mailers and archivers do to a text file.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::MultiGzDecoder;

use super::ReadError;
use crate::entry::Warnings;

const CTRL_Z: u8 = 0x1a;

/// Decompresses a gzip file, and holds either kind to the limit.
pub(crate) fn unpack(bytes: &[u8], max_bytes: usize) -> Result<Cow<'_, [u8]>, ReadError> {
    let too_large = |when| ReadError::too_large(format!("the file is over the limit of {max_bytes} bytes{when}"));
    if bytes.len() > max_bytes {
        return Err(too_large(""));
    }
    if !bytes.starts_with(b"\x1f\x8b") {
        return Ok(bytes.into());
    }
    let mut plain = Vec::new();
    let unpacked = MultiGzDecoder::new(bytes).take((max_bytes as u64).saturating_add(1)).read_to_end(&mut plain);
    unpacked.map_err(|error| ReadError::new(format!("the gzip data is damaged: {error}")))?;
    if plain.len() > max_bytes { Err(too_large(" after decompression")) } else { Ok(plain.into()) }
}

/// Gives text in which ASCII is ASCII and lines end in LF or CR LF, without a byte-order mark or a closing ^Z.
///
/// Other bytes are left alone: in a capability they are the terminal's, whatever the comments are written in.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut text = from_utf16(bytes).map_or(Cow::Borrowed(bytes), Cow::Owned);
    let start = if text.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
    let filler = text[start..].iter().rev().take_while(|&&byte| matches!(byte, CTRL_Z | 0 | b'\r' | b'\n')).count();
    let filler = &text[text.len() - filler..];
    let end = text.len() - filler.iter().position(|&byte| matches!(byte, CTRL_Z | 0)).map_or(0, |at| filler.len() - at);
    text = match text {
        Cow::Borrowed(text) => text[start..end].into(),
        Cow::Owned(text) => text[start..end].to_vec().into(),
    };
    if !text.trim_ascii_end().contains(&b'\n') && text.contains(&b'\r') && !text.ends_with(b"\r\n") {
        text.to_mut().iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    text
}

fn from_utf16(bytes: &[u8]) -> Option<Vec<u8>> {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => return None,
    };
    let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    Some(String::from_utf16_lossy(&units).into_bytes())
}

/// One line of a file, without its line end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    /// From 1.
    pub number: u32,
    /// Without the indentation and the trailing blanks.
    pub text: &'a [u8],
    pub indented: bool,
}

pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let mut start = 0;
    (1..).zip(memchr::memchr_iter(b'\n', text).chain([text.len()])).map(move |(number, end)| {
        let whole = &text[std::mem::replace(&mut start, end + 1)..end];
        // Files joined with `cat` keep their byte-order marks.
        let whole = trim_end(whole.strip_prefix(b"\xef\xbb\xbf").unwrap_or(whole));
        let text = trim_start(whole);
        Line { number, text, indented: text.len() < whole.len() }
    })
}

/// Text pasted from a web page has no-break spaces for blanks.
fn trim_start(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b'\x0c', rest @ ..] | [0xc2, 0xa0, rest @ ..] = text {
        text = rest;
    }
    text
}

fn trim_end(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., b' ' | b'\t' | b'\r'] | [rest @ .., 0xc2, 0xa0] = text {
        text = rest;
    }
    text
}

/// A name or a description: UTF-8 if it is that, else Latin-1, with a blank for each control character.
pub(crate) fn words(bytes: &[u8]) -> String {
    let blank_controls = |character: char| if character.is_control() { ' ' } else { character };
    match str::from_utf8(bytes) {
        Ok(text) => text.chars().map(blank_controls).collect(),
        Err(_) => bytes.iter().copied().map(char::from).map(blank_controls).collect(),
    }
}

/// The lines of one entry, joined by LF.
#[derive(Debug, Default)]
pub(super) struct Record {
    pub text: Vec<u8>,
    /// Where each line starts in `text`, and its number in the file.
    starts: Vec<(usize, u32)>,
}

impl Record {
    pub(super) fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    pub(super) fn lines(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.starts.clear();
    }

    pub(super) fn push(&mut self, number: u32, text: &[u8]) {
        if !self.is_empty() {
            self.text.push(b'\n');
        }
        self.starts.push((self.text.len(), number));
        self.text.extend_from_slice(text);
    }

    /// Adds the rest of a line that a mailer broke, with the blank that it broke at if that is plain to see.
    pub(super) fn rejoin(&mut self, number: u32, text: &[u8], in_words: bool, warnings: &mut Warnings) {
        let lost_blank = in_words || self.lacks_operand(text);
        let doubt = if lost_blank { "" } else { "; check that no blank belongs between them" };
        warnings.syntax(
            number,
            format!("this is the rest of the line before, wrapped as by a mailer, and is joined to it{doubt}"),
        );
        self.text.extend(lost_blank.then_some(b' '));
        self.starts.push((self.text.len(), number));
        self.text.extend_from_slice(text);
    }

    /// Whether the text stops where `%' '` or termcap's `%+ ` has its blank, and `next` goes on from after it.
    pub(super) fn lacks_operand(&self, next: &[u8]) -> bool {
        let is_termcap = !self.text.ends_with(b"}%+") && !self.text.ends_with(b"'%+") && !next.starts_with(b"%c");
        match (self.text.last_chunk(), next) {
            (Some(b"%'"), [b'\'', after @ ..]) => !after.starts_with(b"'"),
            (Some(b"%+"), [b'%', b'+', ..] | [b':' | b'\\' | b'^', ..]) => is_termcap,
            _ => false,
        }
    }

    /// The number of the line on which `rest`, a tail of the text, starts.
    pub(super) fn line_of(&self, rest: &[u8]) -> u32 {
        let offset = self.text.len() - rest.len();
        self.starts[self.starts.partition_point(|&(start, _)| start <= offset) - 1].1
    }
}

/// A piece of a [`Record`] without the breaks between its lines.
pub(super) fn unfold(text: &[u8]) -> Cow<'_, [u8]> {
    match text.contains(&b'\n') {
        true => text.iter().copied().filter(|&byte| byte != b'\n').collect(),
        false => text.into(),
    }
}

/// What a written line holds between its tab and its closing punctuation, so that it ends by column 76.
const WIDTH: usize = 66;

/// Joins fields into lines of at most [`WIDTH`]. A longer field gets a line of its own.
pub(crate) fn wrap(fields: &[String], separator: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for field in fields {
        match lines.last_mut() {
            Some(line) if line.len() + separator.len() + field.len() <= WIDTH => line.extend([separator, field]),
            _ => lines.push(field.clone()),
        }
    }
    lines
}
