//! BBS art: text in code page 437 with the sequences of ANSI.SYS, ended by ^Z, and often a SAUCE record after that.

use memchr::memmem;

use super::buffer::Buffer;
use super::piece::{Error, Header, Size, with_returns};

/// Art is read whole, since its size stands at its end.
const LONGEST: usize = 8 << 20;
/// What XMODEM or an editor may have added at the end.
const MOST_PADDING: usize = 1024;
const END_OF_FILE: u8 = 0x1a;
const ESC: u8 = 0x1b;

/// The 128 bytes that describe a work.
struct Sauce<'a>(&'a [u8]);

impl<'a> Sauce<'a> {
    const SIZE: usize = 128;
    const COMMENT_SIZE: usize = 64;

    /// What comes before the record at the end of `file`, and the record.
    fn split(file: &'a [u8]) -> Option<(&'a [u8], Self)> {
        let searched = file.len().saturating_sub(Self::SIZE + MOST_PADDING);
        let (before, rest) = file.split_at(searched + memmem::rfind(&file[searched..], b"SAUCE00")?);
        let (record, padding) = rest.split_at_checked(Self::SIZE)?;
        padding.iter().all(|byte| b"\x1a\0\r\n ".contains(byte)).then_some((before, Self(record)))
    }

    /// Only text that was drawn for a terminal has a size in cells: ASCII, ANSi, ANSiMation, PCBoard and Avatar.
    fn size(&self) -> Result<Size, Error> {
        let number = |at: usize| Some(usize::from(u16::from_le_bytes([self.0[at], self.0[at + 1]]))).filter(|&n| n > 0);
        match (self.0[94], self.0[95]) {
            (1, 0..=2 | 4 | 5) => Ok(Size { rows: number(98), cols: number(96) }),
            (0 | 1, _) => Ok(Size::default()),
            (kind, _) => Err(Error::malformed(format!(
                "its SAUCE record gives the data type {kind}, and only type 1 is text for a terminal"
            ))),
        }
    }

    fn without_comments<'t>(&self, before: &'t [u8]) -> &'t [u8] {
        let start = before.len().checked_sub("COMNT".len() + Self::COMMENT_SIZE * usize::from(self.0[104]));
        &before[..start.filter(|&at| before[at..].starts_with(b"COMNT")).unwrap_or(before.len())]
    }

    fn has_ice_colors(&self) -> bool {
        self.0[105] & 1 != 0
    }
}

pub(super) fn detect(input: &mut Buffer, is_for_pc: bool) -> Result<bool, Error> {
    let head = input.pending();
    let is_eight_bit = str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
    if is_eight_bit || is_for_pc && is_all_ansi_sys(head) || memchr::memchr(END_OF_FILE, head).is_some() {
        input.fill(LONGEST + 1)?;
    }
    let file = input.pending();
    Ok(input.is_at_end() && file.len() <= LONGEST && (Sauce::split(file).is_some() || looks_drawn(file, is_for_pc)))
}

/// Without SAUCE, art has only ANSI.SYS's sequences, and either blocks and shades or, on a PC, a ^Z at its end.
fn looks_drawn(file: &[u8], is_for_pc: bool) -> bool {
    let picture = before_end_of_file(file);
    let is_ended = picture.len() < file.len();
    // A log goes on after a ^Z that was line noise.
    let goes_on = file.len() - picture.len() > MOST_PADDING;
    let is_block = |byte: &u8| matches!(byte, 0xb0..=0xb2 | 0xdb..=0xdf);
    // One alone may be Latin-1: ß, Ü or °.
    let least_blocks = if is_ended { 1 } else { 3 };
    let has_blocks =
        || str::from_utf8(picture).is_err() && picture.windows(least_blocks).any(|run| run.iter().all(is_block));
    let is_drawn_in_colour = || picture.contains(&ESC) && has_blocks();
    !goes_on && is_all_ansi_sys(picture) && (is_for_pc && is_ended && !picture.is_empty() || is_drawn_in_colour())
}

fn is_all_ansi_sys(text: &[u8]) -> bool {
    memchr::memchr_iter(ESC, text).all(|at| is_of_ansi_sys(&text[at + 1..]))
}

/// Whether a picture names rows, as an animation does. Any other is drawn from the top down, and may be of any length.
pub(crate) fn is_addressed(picture: &[u8]) -> bool {
    memmem::find_iter(picture, b"\x1b[").any(|at| {
        let (parameters, rest) = split_parameters(&picture[at + 2..]);
        matches!(rest, [b'H' | b'f', ..]) && !matches!(parameters, [] | [b'0' | b'1'] | [b'0' | b'1', b';', ..])
    })
}

fn split_parameters(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| (b'0'..=b'?').contains(byte)).count())
}

/// Whether ANSI.SYS knows what follows an ESC. Unix consoles choose a font with SGR 10 to 12, and it does not.
fn is_of_ansi_sys(text: &[u8]) -> bool {
    let Some(text) = text.strip_prefix(b"[") else { return text.is_empty() };
    let (parameters, rest) = split_parameters(text);
    match rest.first() {
        Some(b'm') => !parameters.split(|&byte| byte == b';').any(|number| matches!(number, [b'1', b'0'..=b'2'])),
        Some(last) => b"ABCDHJKfhlnsu".contains(last),
        None => true,
    }
}

fn before_end_of_file(file: &[u8]) -> &[u8] {
    &file[..memchr::memchr(END_OF_FILE, file).unwrap_or(file.len())]
}

/// Leaves only the picture in `input`.
pub(super) fn read(input: &mut Buffer) -> Result<Header, Error> {
    let too_long = || Error::malformed(format!("art is read whole, and this is over {LONGEST} bytes"));
    let file = input.whole(LONGEST)?.ok_or_else(too_long)?;
    let (picture, header) = match Sauce::split(file) {
        Some((before, sauce)) => {
            let header = Header { term: None, size: sauce.size()?, ice_colors: sauce.has_ice_colors() };
            (sauce.without_comments(before), header)
        }
        None => (file, Header::default()),
    };
    let picture = with_returns(without_last_line_ends(before_end_of_file(picture)));
    input.replace(picture);
    Ok(header)
}

/// On a screen that is just as high as the picture, these would scroll its top row away.
fn without_last_line_ends(mut picture: &[u8]) -> &[u8] {
    const ENDINGS: [&[u8]; 4] = [b"\r", b"\n", b"\x1b[0m", b"\x1b[m"];
    while let Some(rest) = ENDINGS.iter().find_map(|ending| picture.strip_suffix(*ending)) {
        picture = rest;
    }
    picture
}
