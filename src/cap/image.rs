//! The layout of a .TRM file, and the check that everything which can be reached in one is well formed.

use super::escape::Escape;
use super::instruction::{END_KEYS, Form, JUMP_KEYS, Opcode, Operand, UNKNOWN_TYPE};
use super::target::Target;

/// The first version whose header holds the Protocol 2 type.
const TYPED_VERSION: u16 = 0x0103;

/// Why some bytes are not a usable .TRM file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a valid .TRM file: {cause} at offset {offset}")]
#[non_exhaustive]
pub struct LoadError {
    /// The place, in bytes from the start of the file.
    pub offset: usize,
    /// What is wrong there.
    pub cause: String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub start: u16,
    pub keys: u16,
    pub version: u16,
    pub protocol_type: u8,
}

impl Header {
    fn len(&self) -> usize {
        if self.version >= TYPED_VERSION { 7 } else { 6 }
    }

    pub fn read(file: &[u8]) -> Result<(Self, Target), LoadError> {
        let error = |offset, cause: &str| LoadError { offset, cause: cause.into() };
        let &[a, b, c, d, e, f, protocol_type, ..] = file else {
            return Err(error(file.len(), "the header is cut short"));
        };
        let [start, keys, version] = [[a, b], [c, d], [e, f]].map(u16::from_le_bytes);
        let target = Target::of_version(version).ok_or_else(|| error(4, &format!("unknown version {version:#06x}")))?;
        let protocol_type = if version >= TYPED_VERSION { protocol_type } else { UNKNOWN_TYPE };
        Ok((Self { start, keys, version, protocol_type }, target))
    }

    pub fn write(&self, code: &[u8]) -> Vec<u8> {
        let mut file = [self.start, self.keys, self.version].map(u16::to_le_bytes).concat();
        file.push(self.protocol_type);
        file.truncate(self.len());
        file.extend(code);
        file
    }
}

/// What stands at an address.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item<'a> {
    /// An instruction with its numeric operands and its string. One that follows a `getch` includes it.
    Instruction {
        form: &'static Form,
        values: [u16; 2],
        text: &'a [u8],
    },
    Key {
        scan_code: u16,
        text: &'a [u8],
    },
    JumpKeys(u16),
    EndKeys,
}

impl Item<'_> {
    /// The address that this names, and whether code or a key table is there.
    pub fn target(&self) -> Option<(usize, Operand)> {
        match *self {
            Self::Instruction { form, values, .. } => {
                let place =
                    form.operands.iter().position(|kind| matches!(kind, Operand::Address | Operand::KeyTable))?;
                Some((values[place].into(), form.operands[place]))
            }
            Self::JumpKeys(address) => Some((address.into(), Operand::KeyTable)),
            _ => None,
        }
    }

    /// Whether the `full` machine goes from this to the instruction after the next.
    fn is_skip(&self) -> bool {
        let skip = Escape::Skip.number();
        matches!(self, Self::Instruction { form, values, .. } if form.mnemonic == "escape" && values[0] == skip)
    }

    /// Whether the item after this one is reached through it.
    fn continues(&self) -> bool {
        match self {
            Self::Instruction { form, .. } => !matches!(form.opcode, Opcode::Jmp | Opcode::Ret),
            Self::Key { .. } => true,
            Self::JumpKeys(_) | Self::EndKeys => false,
        }
    }
}

/// A verified .TRM file.
pub(crate) struct Image<'a> {
    pub header: Header,
    pub target: Target,
    pub code: &'a [u8],
    /// Every item that can be reached, by rising address: its address, itself and the address after it.
    pub items: Vec<(usize, Item<'a>, usize)>,
}

impl<'a> Image<'a> {
    pub fn read(file: &'a [u8]) -> Result<Self, LoadError> {
        let (header, target) = Header::read(file)?;
        let mut image = Self { header, target, code: &file[header.len()..], items: Vec::new() };
        if image.code.len() > usize::from(u16::MAX) {
            return Err(image.error(u16::MAX.into(), "the code runs past the last address"));
        }
        let mut seen = vec![None; image.code.len()];
        let mut pending =
            vec![(0, usize::from(header.start), Operand::Address), (0, header.keys.into(), Operand::KeyTable)];
        while let Some((from, address, kind)) = pending.pop() {
            match seen.get_mut(address).map(|seen| seen.replace(kind)) {
                None => return Err(image.error(from, &format!("address {address} is past the end of the code"))),
                Some(Some(before)) if before == kind => continue,
                Some(Some(_)) => return Err(image.error(address, "code and a key table share an address")),
                Some(None) => {}
            }
            let (item, end) = if kind == Operand::Address { image.instruction(address) } else { image.key(address) }?;
            pending.extend(item.target().map(|(target, kind)| (address, target, kind)));
            pending.extend(item.continues().then_some((address, end, kind)));
            if item.is_skip() && end < image.code.len() {
                pending.push((address, image.instruction(end)?.1, kind));
            }
            image.items.push((address, item, end));
        }
        image.items.sort_by_key(|item| item.0);
        match image.items.windows(2).find(|pair| pair[0].2 > pair[1].0) {
            Some(pair) => Err(image.error(pair[1].0, "an address leads into the middle of an instruction")),
            None => Ok(image),
        }
    }

    pub fn error(&self, address: usize, cause: &str) -> LoadError {
        LoadError { offset: address + self.header.len(), cause: cause.into() }
    }

    fn number(&self, at: &mut usize, word: bool) -> Result<u16, LoadError> {
        let bytes = self.code.get(*at..*at + 1 + usize::from(word));
        let bytes = bytes.ok_or_else(|| self.error(*at, "the file ends inside an instruction"))?;
        *at += bytes.len();
        Ok(bytes.iter().rfold(0, |value, &byte| value << 8 | u16::from(byte)))
    }

    /// The string at `at`, which moves past its NUL.
    pub fn text(&self, at: &mut usize) -> Result<&'a [u8], LoadError> {
        let rest = &self.code[*at..];
        let len = memchr::memchr(0, rest).ok_or_else(|| self.error(*at, "a string has no closing NUL"))?;
        *at += len + 1;
        Ok(&rest[..len])
    }

    /// The instruction at an address within the code, and the address after it.
    pub fn instruction(&self, address: usize) -> Result<(Item<'a>, usize), LoadError> {
        let form_at = |at: usize| self.code.get(at).and_then(|&byte| Form::of_byte(byte));
        let Some(mut form) = form_at(address) else {
            return Err(self.error(address, &format!("unknown opcode {}", self.code[address])));
        };
        let mut at = address + 1;
        if form.opcode.follows_getch() {
            return Err(self.error(address, &format!("`{}` lacks the `getch` that it starts with", form.mnemonic)));
        }
        if let Some(second) = form_at(at).filter(|next| form.opcode == Opcode::GetCh && next.opcode.follows_getch()) {
            (form, at) = (second, at + 1);
        }
        if !self.target.has_opcode(form.opcode as u8) {
            return Err(self.error(address, &format!("`{}` is newer than the file's version", form.mnemonic)));
        }
        let (mut values, mut text) = ([0; 2], &[][..]);
        for (value, &operand) in values.iter_mut().zip(form.operands) {
            if operand == Operand::Text {
                text = self.text(&mut at)?;
            } else if operand.keyword().is_none() {
                *value = self.number(&mut at, operand.is_word())?;
                if operand.bounds().is_some_and(|(least, greatest)| !(least..=greatest).contains(value)) {
                    return Err(self.error(address, &format!("`{}` cannot take {value}", form.mnemonic)));
                }
            }
        }
        Ok((Item::Instruction { form, values, text }, at))
    }

    /// The key table item at an address within the code, and the address after it.
    pub fn key(&self, address: usize) -> Result<(Item<'a>, usize), LoadError> {
        let mut at = address;
        let item = match self.number(&mut at, true)? {
            END_KEYS => Item::EndKeys,
            JUMP_KEYS => Item::JumpKeys(self.number(&mut at, true)?),
            scan_code => {
                let (len, text) = (self.number(&mut at, false)?, self.text(&mut at)?);
                if usize::from(len) != text.len() + 2 {
                    return Err(self.error(address, "a key's length does not match its string"));
                }
                Item::Key { scan_code, text }
            }
        };
        Ok((item, at))
    }
}
