//! The .CAP assembly language and the .TRM file that it compiles to, as UW/PC's TERMCC defines them.
//!
//! ```
//! use termcapd::cap::{Target, assemble, disassemble};
//!
//! let source = b"name \"glass\"  start: getch send jmp start  keys: endkeys";
//! let trm = assemble(source, None, Target::V1_04)?.trm;
//! let text = disassemble(&trm)?;
//! assert_eq!(assemble(text.as_bytes(), None, Target::V1_04)?.trm, trm);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assembler;
mod diagnostic;
mod disassembler;
pub(crate) mod escape;
pub(crate) mod image;
pub(crate) mod instruction;
pub(crate) mod keyboard;
pub(crate) mod lexer;
mod target;

pub use assembler::{Assembly, assemble};
pub use diagnostic::{Diagnostic, Diagnostics};
pub use disassembler::disassemble;
pub use image::LoadError;
pub use keyboard::key_name;
pub use target::Target;

use lexer::{Lexer, Token};

/// Whether the bytes start with a .TRM header.
pub(crate) fn looks_like_trm(bytes: &[u8]) -> bool {
    image::Header::read(bytes).is_ok()
}

/// Whether the text opens as a .CAP file does: with its name, or with the label `start`.
pub(crate) fn looks_like_cap(source: &[u8]) -> bool {
    let mut lexer = Lexer::new(source);
    let mut tokens = std::iter::repeat_with(|| lexer.token().1).take_while(|&token| token != Token::End);
    matches!(
        (tokens.next(), tokens.next()),
        (Some(Token::Word(b"name")), Some(Token::Text(_)))
            | (Some(Token::Word(b"names")), Some(Token::Sign(b'[')))
            | (Some(Token::Word(b"start")), Some(Token::Sign(b':')))
    )
}
