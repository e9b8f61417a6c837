//! The statements that are not one opcode with its operands: names, the type, switches and key tables.

use super::{Assembler, Message, Reference, keyword, shown};
use crate::cap::instruction::{END_KEYS, FORMS, JUMP_KEYS, LONGEST_KEY, Opcode, Operand, PROTOCOL_TYPES};
use crate::cap::lexer::{Token, unescaped};
use crate::cap::target::Target;

pub(super) type Directive = fn(&mut Assembler) -> Result<(), Message>;

/// Each directive, and the first target that has it.
pub(super) const DIRECTIVES: [(&str, Target, Directive); 9] = [
    ("name", Target::V1_01, name),
    ("names", Target::V1_04, names),
    ("namech", Target::V1_04, name_character),
    ("type", Target::V1_04, protocol_type),
    ("switch", Target::V1_01, switch),
    ("endsw", Target::V1_01, |assembler| Err((assembler.last_offset, "`endsw` without `switch`".into()))),
    ("key", Target::V1_01, key),
    ("jmpkeys", Target::V1_02, jump_keys),
    ("endkeys", Target::V1_01, end_keys),
];

impl Assembler<'_> {
    fn text(&mut self) -> Result<Vec<u8>, Message> {
        Ok(if let Token::Text(text) = self.operand(Operand::Text)? { unescaped(text).collect() } else { Vec::new() })
    }

    fn number(&mut self, operand: Operand) -> Result<u16, Message> {
        Ok(if let Token::Number(value) = self.operand(operand)? { value } else { 0 })
    }

    fn choose_name(&mut self, name: Vec<u8>) {
        self.name.clone_from(&name);
        self.emit_text(name);
    }
}

fn name(assembler: &mut Assembler) -> Result<(), Message> {
    let name = assembler.text()?;
    assembler.names.push(String::from_utf8_lossy(&name).into());
    assembler.choose_name(name);
    Ok(())
}

fn names(assembler: &mut Assembler) -> Result<(), Message> {
    let (offset, mut chosen) = (assembler.last_offset, false);
    assembler.sign(b'[')?;
    loop {
        assembler.sign(b'[')?;
        let name = assembler.text()?;
        assembler.sign(b',')?;
        if let Token::Word(label) = assembler.operand(Operand::KeyTable)? {
            assembler.references.push(Reference { label, offset: assembler.last_offset, patch: None });
            assembler.names.push(String::from_utf8_lossy(&name).into());
            if !chosen && assembler.term.is_none_or(|term| term.as_bytes().eq_ignore_ascii_case(&name)) {
                (chosen, assembler.key_label) = (true, label);
                assembler.choose_name(name);
            }
        }
        assembler.sign(b']')?;
        if !assembler.take_if(Token::Sign(b',')) {
            break;
        }
    }
    assembler.sign(b']')?;
    if let Some(term) = assembler.term.filter(|_| !chosen) {
        assembler.errors.push((offset, format!("the terminal `{}` is not in this list", shown(term.as_bytes()))));
    }
    Ok(())
}

fn name_character(assembler: &mut Assembler) -> Result<(), Message> {
    let index = assembler.number(Operand::Word)?;
    let byte = assembler.name.get(usize::from(index)).copied().unwrap_or(0);
    assembler.code.extend([Opcode::LoadByte as u8, byte]);
    Ok(())
}

fn protocol_type(assembler: &mut Assembler) -> Result<(), Message> {
    let value = match PROTOCOL_TYPES.iter().find(|(name, _)| assembler.take_if(Token::Word(name.as_bytes()))) {
        Some(&(_, value)) => value,
        None => {
            assembler.number(Operand::Byte).map_err(|_| assembler.expected("a number or a name like `uwtansi`"))? as u8
        }
    };
    if !assembler.take_if(Token::Word(b"if")) || assembler.text()? == assembler.name {
        assembler.protocol_type = value;
    }
    Ok(())
}

fn switch(assembler: &mut Assembler) -> Result<(), Message> {
    let offset = assembler.last_offset;
    let cases = [Opcode::CaseByte, Opcode::CaseWord, Opcode::CaseDigit].map(|opcode| &FORMS[opcode as usize - 1]);
    while !assembler.take_if(Token::Word(b"endsw")) && assembler.errors.len() < super::MOST_MESSAGES {
        let before = assembler.last_offset;
        match assembler.peek() {
            Token::Word(word) if keyword(word).is_some() => {}
            Token::End => {}
            _ => {
                if let Err(error) = assembler.instruction(&cases) {
                    if assembler.last_offset == before {
                        assembler.advance();
                    }
                    assembler.recover(error);
                }
                continue;
            }
        }
        return Err((offset, "this `switch` has no `endsw`".into()));
    }
    Ok(())
}

fn key(assembler: &mut Assembler) -> Result<(), Message> {
    let scan_code = assembler.number(Operand::Word)?;
    if [END_KEYS, JUMP_KEYS].contains(&scan_code) {
        return Err((assembler.last_offset, "0 and 0xFFFF end a key table, so they cannot be scan codes".into()));
    }
    assembler.sign(b',')?;
    let text = assembler.text()?;
    if text.len() > LONGEST_KEY {
        return Err((assembler.last_offset, format!("a key sends at most {LONGEST_KEY} bytes")));
    }
    assembler.code.extend(scan_code.to_le_bytes());
    assembler.code.push(text.len() as u8 + 2);
    assembler.emit_text(text);
    Ok(())
}

fn jump_keys(assembler: &mut Assembler) -> Result<(), Message> {
    let label = assembler.operand(Operand::KeyTable)?;
    assembler.code.extend(JUMP_KEYS.to_le_bytes());
    assembler.emit(Operand::KeyTable, (assembler.last_offset, label));
    Ok(())
}

fn end_keys(assembler: &mut Assembler) -> Result<(), Message> {
    assembler.code.extend(END_KEYS.to_le_bytes());
    Ok(())
}
