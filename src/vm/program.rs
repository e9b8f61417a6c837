//! A .TRM file, verified and decoded once.

use std::sync::{Arc, OnceLock};

use super::liveness::{self, Liveness};
use super::op::Op;
use super::text::text_of;
use crate::cap::image::{Header, Image, Item};
use crate::cap::instruction::{Opcode, UNKNOWN_TYPE};
use crate::cap::{LoadError, Target};

/// The bytes that special keys send.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyTable {
    /// Each IBM scan code with its bytes, in the order of the search.
    pub keys: Vec<(u16, Vec<u8>)>,
}

pub(super) struct Code {
    pub header: Header,
    pub target: Target,
    pub ops: Vec<Op>,
    pub start: u16,
    /// Each instruction's address in the file.
    pub addresses: Vec<u16>,
    pub strings: Vec<Vec<u8>>,
    name: String,
    /// The key items by rising address, and the address at which each table starts.
    key_items: Vec<(usize, KeyItem)>,
    key_tables: Vec<u16>,
    liveness: OnceLock<Vec<Liveness>>,
}

enum KeyItem {
    Key(u16, Vec<u8>),
    Jump(usize),
    End,
}

/// A terminal's emulator, ready to run. Clones share it.
#[derive(Clone)]
pub struct Program(pub(super) Arc<Code>);

/// A listing of more tables than any keyboard has modes would only be large.
const MOST_KEY_TABLES: usize = 64;

impl Program {
    /// Verifies and decodes a .TRM file.
    ///
    /// # Errors
    /// Something that the program can reach is malformed.
    pub fn load(trm: &[u8]) -> Result<Self, LoadError> {
        let image = Image::read(trm)?;
        let is_code = |item: &Item| matches!(item, Item::Instruction { .. });
        let addresses: Vec<u16> =
            image.items.iter().filter(|item| is_code(&item.1)).map(|item| item.0 as u16).collect();
        let place = |address: u16| addresses.partition_point(|&other| other < address) as u16;
        let (mut ops, mut strings, mut key_items) = (Vec::new(), Vec::new(), Vec::new());
        let mut key_tables = vec![image.header.keys];
        for &(address, item, _) in &image.items {
            match item {
                Item::Instruction { form, values: [mut a, mut b], text } => {
                    use Opcode::*;
                    match form.opcode {
                        CaseByte | CaseWord | CaseDigit => b = place(b),
                        Je | Jne | Ja | Jae | Jb | Jbe | Jmp | Jsr => a = place(a),
                        KeyTab if !key_tables.contains(&a) => key_tables.push(a),
                        RemStr => {
                            a = strings.len() as u16;
                            strings.push(text.to_vec());
                        }
                        _ => {}
                    }
                    ops.push(Op::new(form.opcode, a, b));
                }
                Item::Key { scan_code, text } => key_items.push((address, KeyItem::Key(scan_code, text.to_vec()))),
                Item::JumpKeys(to) => key_items.push((address, KeyItem::Jump(to.into()))),
                Item::EndKeys => key_items.push((address, KeyItem::End)),
            }
        }
        let name = if image.items[0].0 > 0 { image.text(&mut 0).unwrap_or_default() } else { b"" };
        Ok(Self(Arc::new(Code {
            header: image.header,
            target: image.target,
            ops,
            start: place(image.header.start),
            addresses,
            strings,
            name: text_of(name, None),
            key_items,
            key_tables,
            liveness: Default::default(),
        })))
    }

    /// The terminal's name. Empty if the file does not start with one.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The terminal's type in UW's Protocol 2, if the file gives one.
    pub fn protocol_type(&self) -> Option<u8> {
        Some(self.0.header.protocol_type).filter(|&number| number != UNKNOWN_TYPE)
    }

    /// The first key table, then each one that `keytab` selects, with `jmpkeys` followed.
    pub fn key_tables(&self) -> Vec<KeyTable> {
        self.0.key_tables.iter().take(MOST_KEY_TABLES).map(|&address| self.0.key_table(address)).collect()
    }
}

impl Code {
    pub fn key_table(&self, address: u16) -> KeyTable {
        let place = |address| self.key_items.partition_point(|item| item.0 < address);
        let (mut table, mut at) = (KeyTable::default(), place(address.into()));
        let (mut visited, mut codes) = (vec![false; self.key_items.len()], rustc_hash::FxHashSet::default());
        while !std::mem::replace(&mut visited[at], true) {
            match &self.key_items[at].1 {
                KeyItem::Key(scan_code, bytes) => {
                    table.keys.extend(codes.insert(scan_code).then(|| (*scan_code, bytes.clone())));
                    at += 1;
                }
                KeyItem::Jump(address) => at = place(*address),
                KeyItem::End => break,
            }
        }
        table
    }

    /// For each instruction, which registers matter there.
    pub fn liveness(&self) -> &[Liveness] {
        self.liveness.get_or_init(|| liveness::analyse(&self.ops))
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Program").field("name", &self.name()).finish_non_exhaustive()
    }
}
