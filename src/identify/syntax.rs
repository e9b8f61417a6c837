//! What can be told of a sequence from its bytes alone, before any emulator has been built.

pub(super) const ESC: u8 = 0x1b;

/// The length of the ECMA-48 control sequence, control string or escape sequence that starts `bytes`.
pub(super) fn ecma48_length(bytes: &[u8]) -> Option<usize> {
    const LONGEST: usize = 256;
    let bytes = Some(&bytes[..bytes.len().min(LONGEST)]).filter(|bytes| bytes.first() == Some(&ESC))?;
    let end_after = |from: usize, inner: std::ops::Range<u8>| {
        let last = from + bytes[from..].iter().position(|byte| !inner.contains(byte))?;
        (inner.end..0x7f).contains(&bytes[last]).then_some(last + 1)
    };
    match bytes.get(1)? {
        b'[' => end_after(2, 0x20..0x40),
        b']' | b'P' | b'_' | b'^' => {
            let stop = 2 + memchr::memchr2(7, ESC, &bytes[2..])?;
            if bytes[stop] == ESC { (bytes.get(stop + 1) == Some(&b'\\')).then_some(stop + 2) } else { Some(stop + 1) }
        }
        // Nearly any letter may follow ESC, and most other terminals use them all, so only the usual ones count.
        b'(' | b')' | b'*' | b'+' | b'#' | b'%' => end_after(1, 0x20..0x30),
        b'7' | b'8' | b'=' | b'>' | b'D' | b'E' | b'M' | b'c' => Some(2),
        _ => None,
    }
}

/// Whether programs send this ECMA-48 sequence whatever TERM says: SGR, a query, a private mode or a control string.
pub(super) fn is_habit(sequence: &[u8]) -> bool {
    matches!(
        sequence,
        [_, b']' | b'P', ..] | [_, b'[', b'<'..=b'?', ..] | [_, b'[', .., b'm' | b'n' | b'c' | b't' | b'q']
    )
}

pub(super) fn is_control_sequence(sequence: &[u8]) -> bool {
    let parameters = sequence.strip_prefix(b"\x1b[").or(sequence.strip_prefix(b"\x9b"));
    parameters.and_then(<[u8]>::split_last).is_some_and(|(_, inner)| inner.iter().all(|byte| *byte < b'@'))
}

/// The controls that a tty sends to any terminal, and which so tell nothing about it.
pub(super) fn is_universal(sequence: &[u8]) -> bool {
    sequence.iter().all(|byte| matches!(byte, 7..=10 | 13))
}

/// A sequence less its arguments.
pub(super) type Command = [u8; 3];

/// The command, and how many bytes of arguments it has outside ECMA-48's numbers.
pub(super) fn command(sequence: &[u8]) -> (Command, usize) {
    match *sequence {
        [ESC, b'[', .., last] | [0x9b, .., last] => ([ESC, b'[', last], 0),
        [lead @ (ESC | b' '..), name, ref arguments @ ..] => ([lead, name, 0], arguments.len()),
        [control, ref arguments @ ..] => ([control, 0, 0], arguments.len()),
        [] => Default::default(),
    }
}
