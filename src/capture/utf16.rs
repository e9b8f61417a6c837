//! Logs saved as UTF-16, which is what redirection in Windows PowerShell writes.

use std::io::{self, Read};

/// Reads one code unit in the file's byte order.
type Unit = fn([u8; 2]) -> u16;

/// The byte order, if `head` has a byte-order mark and some ASCII in that order. Line noise may have the mark alone.
pub(super) fn detect(head: &[u8]) -> Option<Unit> {
    const SEARCHED_UNITS: usize = 256;
    let (unit, text): (Unit, _) = match head {
        [0xff, 0xfe, text @ ..] => (u16::from_le_bytes, text),
        [0xfe, 0xff, text @ ..] => (u16::from_be_bytes, text),
        _ => return None,
    };
    let units = text.as_chunks().0.iter().take(SEARCHED_UNITS);
    let ascii = units.clone().filter(|&&pair| (1..0x80).contains(&unit(pair))).count();
    (16 * ascii > units.len()).then_some(unit)
}

/// Reads UTF-16 as UTF-8.
pub(super) struct Decoder<R> {
    reader: R,
    unit: Unit,
    /// The first half of a surrogate pair that the last block cut in two.
    carried: Option<u16>,
    decoded: io::Cursor<String>,
}

impl<R: Read> Decoder<R> {
    pub fn new(reader: R, unit: Unit) -> Self {
        Self { reader, unit, carried: None, decoded: io::Cursor::default() }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            let mut block = Vec::new();
            self.reader.by_ref().take(32 << 10).read_to_end(&mut block)?;
            let mut units: Vec<u16> = self.carried.into_iter().collect();
            units.extend(block.as_chunks().0.iter().copied().map(self.unit));
            self.carried = units.pop_if(|unit| (0xd800..0xdc00).contains(unit));
            self.decoded = io::Cursor::new(String::from_utf16_lossy(&units));
        }
        self.decoded.read(out)
    }
}
