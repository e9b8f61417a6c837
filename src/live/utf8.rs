//! A read may end in the middle of a character.

/// The bytes, less the start of a UTF-8 character that their end cuts.
pub(super) fn whole_characters(bytes: &[u8]) -> &[u8] {
    let is_cut = |&at: &usize| {
        str::from_utf8(&bytes[at..]).is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    &bytes[..(bytes.len().saturating_sub(3)..bytes.len()).find(is_cut).unwrap_or(bytes.len())]
}
