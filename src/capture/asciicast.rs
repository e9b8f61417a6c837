//! asciicast versions 2 and 3: a JSON header, then one `[time, code, data]` event a line.

use serde_json::Value;

use super::{Buffer, Error, Header, Piece};

/// An event is decoded whole, so this bounds the memory that a recording needs.
const LONGEST_LINE: usize = 12 << 20;

/// The JSON object at the start of `head`, and its length.
fn leading_object(head: &[u8]) -> Option<(Value, usize)> {
    let mut values = serde_json::Deserializer::from_slice(head).into_iter::<Value>();
    let object = values.next()?.ok().filter(Value::is_object)?;
    Some((object, values.byte_offset()))
}

pub(super) fn detect(head: &[u8]) -> bool {
    leading_object(head).is_some_and(|(header, _)| {
        header["version"].is_number() && (header["width"].is_number() || header["term"].is_object())
    })
}

pub(super) fn read_header(input: &mut Buffer) -> Result<(Header, Events), Error> {
    let malformed = |message: String| Error::Malformed { line: Some(1), message };
    let (header, length) = leading_object(input.pending())
        .ok_or_else(|| malformed("an asciicast starts with a JSON object, and this does not".into()))?;
    let (rows, cols, times_are_intervals) = match header["version"].as_u64() {
        Some(2) => (&header["height"], &header["width"], false),
        Some(3) => (&header["term"]["rows"], &header["term"]["cols"], true),
        _ => {
            let version = &header["version"];
            return Err(malformed(format!("this asciicast is version {version}; only 2 and 3 can be read")));
        }
    };
    let size = |value: &Value| Some(value.as_u64().filter(|&size| size > 0)?.try_into().unwrap_or(usize::MAX));
    let term = header["term"]["type"].as_str().or(header["env"]["TERM"].as_str()).map(str::to_owned);
    let lines_read = memchr::memchr_iter(b'\n', input.take(length)).count() as u32;
    Ok((Header { term, rows: size(rows), cols: size(cols) }, Events { times_are_intervals, elapsed: 0.0, lines_read }))
}

pub(super) struct Events {
    times_are_intervals: bool,
    elapsed: f64,
    lines_read: u32,
}

impl Events {
    /// The next output event. Input, markers, resizes and exit statuses only move the clock.
    pub fn next_piece(&mut self, input: &mut Buffer) -> Result<Option<Piece<'static>>, Error> {
        while let Some(line) = self.next_line(input)? {
            let text = line.trim_ascii();
            if matches!(text, [] | [b'#', ..] | [0x1a]) {
                continue;
            }
            let (time, code, data): (f64, String, Value) = match serde_json::from_slice(text) {
                Ok(event) => event,
                Err(error) if error.is_eof() && !line.ends_with(b"\n") => break,
                Err(error) => {
                    let cause = error.to_string();
                    let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
                    return Err(self.malformed(format!("not an asciicast event, [time, code, data]: {cause}")));
                }
            };
            self.elapsed = self.elapsed.max(if self.times_are_intervals { self.elapsed + time } else { time });
            match (&*code, data) {
                ("o", Value::String(data)) => {
                    return Ok(Some(Piece { time: Some(self.elapsed), bytes: data.into_bytes().into() }));
                }
                ("o", _) => return Err(self.malformed("the data of an output event must be a string".into())),
                _ => {}
            }
        }
        Ok(None)
    }

    fn next_line<'a>(&mut self, input: &'a mut Buffer) -> Result<Option<&'a [u8]>, Error> {
        self.lines_read = self.lines_read.saturating_add(1);
        let mut searched = 0;
        let length = loop {
            let pending = input.fill(searched + 1)?;
            match memchr::memchr(b'\n', &pending[searched..]) {
                Some(at) => break searched + at + 1,
                None if pending.len() == searched => break searched,
                None => searched = pending.len(),
            }
            if searched > LONGEST_LINE {
                return Err(self.malformed(format!("the event is over the limit of {LONGEST_LINE} bytes")));
            }
        };
        Ok(Some(input.take(length)).filter(|line| !line.is_empty()))
    }

    fn malformed(&self, message: String) -> Error {
        Error::Malformed { line: Some(self.lines_read), message }
    }
}
