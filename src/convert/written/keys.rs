//! The key tables.

use super::Emitter;
use crate::cap::instruction::LONGEST_KEY;
use crate::cap::keyboard::KEYS;
use crate::cap::lexer::string_literal;
use crate::convert::inferred::node::ESC;

/// The keys that change with DEC's cursor key mode: the arrows, and on xterm Home and End.
const ARROWS: usize = 4;
const CURSOR_KEYS: usize = 6;

impl Emitter<'_> {
    /// What a key sends outside application mode, if the entry gives what it sends inside.
    fn normal_form(&self, capability: &str) -> Option<[u8; 3]> {
        match self.entry.string(capability)? {
            &[ESC, b'O', last @ (b'A'..=b'D' | b'F' | b'H')] => Some([ESC, b'[', last]),
            _ => None,
        }
    }

    pub(super) fn has_cursor_keys(&self) -> bool {
        self.grammar.ecma
            && self.out.has("keytab")
            && KEYS[..ARROWS].iter().all(|key| self.normal_form(key.2).is_some())
    }

    fn write_key(&mut self, scan_code: u16, name: &str, bytes: &[u8]) {
        self.out.op("key", format_args!("0x{scan_code:04X},{}", string_literal(bytes)));
        self.out.remark(name);
    }

    pub(super) fn write_keys(&mut self) {
        let entry = self.entry;
        if self.has_cursor_keys() {
            self.out.line(format_args!("\n// The cursor keys outside application mode."));
            self.out.label("cursor_keys");
            for &(scan_code, name, capability) in &KEYS[..CURSOR_KEYS] {
                if let Some(bytes) = self.normal_form(capability) {
                    self.write_key(scan_code, name, &bytes);
                }
            }
            self.out.op("jmpkeys", "keys");
        }
        self.out.blank();
        self.out.label("keys");
        for &(scan_code, name, capability) in KEYS {
            // A Wyse has sixteen function keys, so its `kf13` is no shifted one. Its entry has `kF1` for that.
            let shifted = name.strip_prefix("Shift+").and_then(|key| entry.string(&["k", key].concat()));
            let bytes = shifted.or_else(|| entry.string(capability));
            if let Some(bytes) = bytes.filter(|bytes| (1..=LONGEST_KEY).contains(&bytes.len())) {
                self.write_key(scan_code, name, bytes);
            }
        }
        self.out.code("endkeys");
    }
}
