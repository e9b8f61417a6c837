//! Bytes that are collected as text: titles, status rows, replies and the like.

use crate::screen::CODE_PAGE_437;

/// Bytes up to a limit. Further ones are dropped.
#[derive(Clone, Default)]
pub(super) struct Collected<const MOST: usize>(pub Vec<u8>);

impl<const MOST: usize> Collected<MOST> {
    pub fn add(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(&bytes[..bytes.len().min(MOST - self.0.len())]);
    }
}

/// Bytes as characters: UTF-8 if they are that, else by a code page.
pub(super) fn decode(bytes: &[u8], code_page: &[char; 256]) -> String {
    let by_code_page = |&byte: &u8| if byte.is_ascii() { byte.into() } else { code_page[usize::from(byte)] };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(by_code_page).collect(), str::to_owned)
}

/// The same with no controls in it.
pub(super) fn text_of(bytes: &[u8], code_page: Option<&[char; 256]>) -> String {
    let mut text = decode(bytes, code_page.unwrap_or(&CODE_PAGE_437));
    text.retain(|ch| !ch.is_control());
    text
}

/// The length of the UTF-8 character that starts with this byte, if it takes more than one.
pub(super) fn utf8_len(first: u8) -> Option<usize> {
    (0xC2..=0xF4).contains(&first).then_some(first.leading_ones() as usize)
}
