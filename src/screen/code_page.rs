//! The characters of 8-bit text.

use std::sync::LazyLock;

/// What the PC shows for each byte.
pub(crate) static CODE_PAGE_437: LazyLock<[char; 256]> = LazyLock::new(|| {
    let controls = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";
    let upper = "⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»\
                 ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
                 αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
    let mut chars = controls.chars().chain(' '..='~').chain(upper.chars());
    std::array::from_fn(|_| chars.next().unwrap_or(' '))
});

/// ISO 8859-1. Its controls are characters that print nothing.
pub(crate) static LATIN_1: LazyLock<[char; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| if byte < 0x80 { CODE_PAGE_437[byte] } else { char::from(byte as u8) })
});

/// The VT220's own set, from which Latin-1 was made. Latin-1 fills the places that it leaves empty.
pub(crate) static DEC_MULTINATIONAL: LazyLock<[char; 256]> = LazyLock::new(|| {
    let mut chars = *LATIN_1;
    for (byte, ch) in [(0xA8, '¤'), (0xD7, 'Œ'), (0xDD, 'Ÿ'), (0xF7, 'œ'), (0xFD, 'ÿ')] {
        chars[byte] = ch;
    }
    chars
});
