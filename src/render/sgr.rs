//! A style as ECMA-48's "select graphic rendition".

use crate::screen::{Color, Style};

/// Appends the sequence that sets this style, whatever the style before.
pub(super) fn select(style: Style, out: &mut String) {
    let Style { fg, bg, bold, dim, italic, underline, blink, reverse, invisible, strike, protected: _ } = style;
    let looks =
        [(bold, 1), (dim, 2), (italic, 3), (underline, 4), (blink, 5), (reverse, 7), (invisible, 8), (strike, 9)];
    out.push_str("\x1b[0");
    for (_, parameter) in looks.into_iter().filter(|&(is_on, _)| is_on) {
        push_parameters(out, [parameter]);
    }
    for (color, base) in [(fg, 30), (bg, 40)] {
        match color {
            None => {}
            Some(Color::Index(index @ 0..8)) => push_parameters(out, [base + index]),
            Some(Color::Index(index @ 8..16)) => push_parameters(out, [base + 60 + index - 8]),
            Some(Color::Index(index)) => push_parameters(out, [base + 8, 5, index]),
            Some(Color::Rgb(red, green, blue)) => push_parameters(out, [base + 8, 2, red, green, blue]),
        }
    }
    out.push('m');
}

fn push_parameters<const N: usize>(out: &mut String, parameters: [u8; N]) {
    for parameter in parameters {
        out.push(';');
        push_number(out, parameter.into());
    }
}

/// Several times as fast as `write!` on the small numbers that an asciicast is full of.
pub(super) fn push_number(out: &mut String, number: usize) {
    if number >= 10 {
        push_number(out, number / 10);
    }
    out.push(char::from(b'0' + (number % 10) as u8));
}
