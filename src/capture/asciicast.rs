//! asciicast. Versions 2 and 3 are a JSON header, then one `[time, code, data]` event a line. Version 1 is one JSON
//! object, whose `stdout` is an array of `[delay, data]`.
//!
//! The code `b` is our own, for output that is not UTF-8: each character of its data is one byte.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;

use super::buffer::Buffer;
use super::piece::{Error, Header, Piece, Size};

/// An event is decoded whole, so this bounds the memory that a recording needs.
const LONGEST_EVENT: usize = 12 << 20;
/// How far into a recording of version 1 its size is looked for. Sorted keys put `width` after `stdout`.
const LONGEST_SEARCH: usize = 64 << 20;

/// The JSON value that `text` starts with, and what follows it.
fn leading<T: DeserializeOwned>(text: &[u8]) -> Option<serde_json::Result<(T, &[u8])>> {
    let mut values = serde_json::Deserializer::from_slice(text).into_iter();
    Some(values.next()?.map(|value| (value, &text[values.byte_offset()..])))
}

fn after(mark: u8, text: &[u8]) -> Option<&[u8]> {
    text.trim_ascii_start().strip_prefix(&[mark])
}

/// The object that a recording starts with, as far as it has been read.
#[derive(Default)]
struct Head {
    /// All but `stdout`.
    fields: Value,
    /// The offsets just inside the array `stdout`, and just after the object.
    stdout: Option<usize>,
    end: Option<usize>,
}

impl Head {
    fn parse(text: &[u8]) -> Self {
        let mut head = Self::default();
        head.end = head.read_fields(text);
        head
    }

    fn read_fields(&mut self, text: &[u8]) -> Option<usize> {
        let mut rest = after(b'{', text)?;
        loop {
            let (name, value): (String, _) = leading(rest)?.ok()?;
            let value = after(b':', value)?;
            if name == "stdout" {
                self.stdout = after(b'[', value).map(|inside| text.len() - inside.len());
                (IgnoredAny, rest) = leading(value)?.ok()?;
            } else {
                (self.fields[name], rest) = leading(value)?.ok()?;
            }
            match after(b',', rest) {
                Some(next) => rest = next,
                None => return after(b'}', rest).map(|rest| text.len() - rest.len()),
            }
        }
    }
}

pub(super) fn detect(text: &[u8]) -> bool {
    let Head { fields, stdout, .. } = Head::parse(text);
    let states_size = fields["width"].is_number() || fields["height"].is_number() || fields["term"].is_object();
    let starts_with_frame = |at: usize| leading::<(f64, String)>(&text[at..]).is_some_and(|frame| frame.is_ok());
    fields["version"].is_number() && states_size || stdout.is_some_and(starts_with_frame) || starts_with_output(text)
}

/// An excerpt may have lost its header.
fn starts_with_output(text: &[u8]) -> bool {
    after(b'[', text).is_some() && matches!(leading::<(f64, char, String)>(text), Some(Ok(((_, 'o', _), _))))
}

pub(super) fn read_header(input: &mut Buffer) -> Result<(Header, Events), Error> {
    let mut head = Head::parse(input.pending());
    let has_size = head.fields["width"].is_number() && head.fields["height"].is_number();
    if head.stdout.is_some() && !has_size {
        head = Head::parse(input.fill(LONGEST_SEARCH)?);
    }
    let Head { fields, stdout, end } = head;
    let refuse = |message: String| Err(Error::Malformed { line: Some(1), message });
    let (version, length) = match (fields["version"].as_u64(), stdout, end) {
        (Some(1) | None, Some(start), _) => (Version::One, start),
        (Some(2), _, Some(end)) => (Version::Two, end),
        (Some(3), _, Some(end)) => (Version::Three, end),
        (_, _, None) => return refuse("an asciicast starts with a JSON object, and this does not".into()),
        (Some(1), None, _) => {
            return refuse("an asciicast of version 1 has an array `stdout`, and this does not".into());
        }
        _ => return refuse(format!("this asciicast is version {}; only 1, 2 and 3 can be read", fields["version"])),
    };
    let size = |value: &Value| Some(value.as_u64().filter(|&size| size > 0)?.try_into().unwrap_or(usize::MAX));
    let size = match version {
        Version::Three => Size { rows: size(&fields["term"]["rows"]), cols: size(&fields["term"]["cols"]) },
        _ => Size { rows: size(&fields["height"]), cols: size(&fields["width"]) },
    };
    let term = fields["term"]["type"].as_str().or(fields["env"]["TERM"].as_str()).map(str::to_owned);
    let mut events = Events { version, elapsed: 0.0, line: 1 };
    events.count_lines(input.take(length));
    Ok((Header { term, size, ..Header::default() }, events))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    One,
    Two,
    Three,
}

pub(super) struct Events {
    version: Version,
    elapsed: f64,
    /// The line that is being read, from 1.
    line: u32,
}

impl Events {
    /// The next output or resize. Input, markers and exit statuses only move the clock.
    pub fn next_piece(&mut self, input: &mut Buffer) -> Result<Option<Piece<'static>>, Error> {
        if self.version == Version::One {
            return Ok(self.next_frame(input)?.map(|(delay, data)| self.output(delay, data.into())));
        }
        loop {
            let line = input.take_line(LONGEST_EVENT)?.ok_or_else(|| self.too_long())?;
            if line.is_empty() {
                return Ok(None);
            }
            let piece = self.read_event(line)?;
            self.line = self.line.saturating_add(1);
            if piece.is_some() {
                return Ok(piece);
            }
        }
    }

    fn read_event(&mut self, line: &[u8]) -> Result<Option<Piece<'static>>, Error> {
        let text = line.trim_ascii();
        if matches!(text, [] | [b'#', ..] | [0x1a]) {
            return Ok(None);
        }
        let (time, code, data): (f64, String, Value) = match serde_json::from_slice(text) {
            Ok(event) => event,
            Err(error) if error.is_eof() && !line.ends_with(b"\n") => return Ok(None),
            Err(error) => return Err(self.not_an_event("[time, code, data]", &error)),
        };
        match (&*code, data) {
            ("o", Value::String(data)) => Ok(Some(self.output(time, data.into()))),
            ("b", Value::String(data)) => {
                let bytes = data.chars().map(u8::try_from).collect::<Result<_, _>>();
                let bytes = bytes.map_err(|_| self.malformed("each character of a `b` event must be a byte".into()))?;
                Ok(Some(self.output(time, bytes)))
            }
            ("o" | "b", _) => Err(self.malformed("the data of an output event must be a string".into())),
            ("r", data) => {
                let is_number = |text: &str| text.trim().parse::<usize>().is_ok();
                let size = data.as_str().and_then(|size| size.split_once('x'));
                let size = size.filter(|(cols, rows)| is_number(cols) && is_number(rows));
                let (cols, rows) = size.ok_or_else(|| self.malformed("a resize must be like \"80x24\"".into()))?;
                Ok(Some(Piece::resize(Some(self.advance(time)), Size::parse(Some(rows), Some(cols)))))
            }
            _ => {
                self.advance(time);
                Ok(None)
            }
        }
    }

    /// The next element of `stdout`.
    fn next_frame(&mut self, input: &mut Buffer) -> Result<Option<(f64, String)>, Error> {
        loop {
            let (pending, is_all) = (input.pending().len(), input.is_at_end());
            let gap = input.pending().iter().take_while(|&&byte| byte == b',' || byte.is_ascii_whitespace()).count();
            self.count_lines(input.take(gap));
            if input.pending().starts_with(b"]") {
                return Ok(None);
            }
            match leading(input.pending()) {
                Some(Ok((frame, rest))) => {
                    let length = input.pending().len() - rest.len();
                    self.count_lines(input.take(length));
                    return Ok(Some(frame));
                }
                Some(Err(error)) if !error.is_eof() => return Err(self.not_an_event("[delay, data]", &error)),
                _ if is_all => return Ok(None),
                _ if pending - gap > LONGEST_EVENT => return Err(self.too_long()),
                _ => input.fill(2 * (pending - gap) + 1)?,
            };
        }
    }

    fn output(&mut self, time: f64, bytes: Vec<u8>) -> Piece<'static> {
        Piece { time: Some(self.advance(time)), resize: None, bytes: bytes.into() }
    }

    /// Only version 2 counts from the start; the others give the time since the last event.
    fn advance(&mut self, time: f64) -> f64 {
        self.elapsed = self.elapsed.max(if self.version == Version::Two { time } else { self.elapsed + time });
        self.elapsed
    }

    fn count_lines(&mut self, text: &[u8]) {
        self.line = self.line.saturating_add(memchr::memchr_iter(b'\n', text).count() as u32);
    }

    fn not_an_event(&self, shape: &str, error: &serde_json::Error) -> Error {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        self.malformed(format!("not an asciicast event, {shape}: {cause}"))
    }

    fn too_long(&self) -> Error {
        self.malformed(format!("the event is over the limit of {LONGEST_EVENT} bytes"))
    }

    fn malformed(&self, message: String) -> Error {
        Error::Malformed { line: Some(self.line), message }
    }
}
