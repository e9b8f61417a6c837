//! Turns a .TRM file into .CAP text that compiles back to the same bytes.

use std::collections::BTreeSet;

use super::assembler::assemble;
use super::escape::Escape;
use super::image::{Image, Item, LoadError};
use super::instruction::{Form, Opcode, Operand, PROTOCOL_TYPES, UNKNOWN_TYPE};
use super::keyboard::key_name;
use super::lexer::{ByteLiteral, string_literal};
use super::target::Target;

#[derive(Clone, Copy)]
enum Statement<'a> {
    Item(Item<'a>),
    Name(&'a [u8]),
}

/// Writes a .TRM file as .CAP text. The first line of the text names the target to compile it for.
///
/// # Errors
/// The file is malformed, or holds bytes that no .CAP text compiles to.
pub fn disassemble(trm: &[u8]) -> Result<String, LoadError> {
    let image = Image::read(trm)?;
    let mut statements = Vec::new();
    let mut done = 0;
    for &(address, item, end) in &image.items {
        read_unreached(&image, done, address, &mut statements)?;
        statements.push((address, Statement::Item(item)));
        done = end;
    }
    read_unreached(&image, done, image.code.len(), &mut statements)?;

    let text = write(&image, &statements);
    let again = assemble(text.as_bytes(), None, image.target).map(|assembly| assembly.trm).unwrap_or_default();
    let code = &again[again.len().min(trm.len() - image.code.len())..];
    if code == image.code {
        return Ok(text);
    }
    let same = code.iter().zip(image.code).take_while(|(ours, theirs)| ours == theirs).count();
    Err(image.error(same, "no .CAP text compiles to these bytes"))
}

/// Reads bytes that nothing leads to: the name, dead code, and the key tables of other `names`.
///
/// Works backwards, so that only a reading which ends exactly at `end` is taken.
fn read_unreached<'a>(
    image: &Image<'a>,
    start: usize,
    end: usize,
    statements: &mut Vec<(usize, Statement<'a>)>,
) -> Result<(), LoadError> {
    let mut readings: Vec<Option<(Statement, usize)>> = vec![None; end - start];
    for address in (start..end).rev() {
        let item = |read: Result<(Item<'a>, usize), LoadError>| {
            let (item, next) = read.ok()?;
            item.target().is_none_or(|target| target.0 <= image.code.len()).then_some((Statement::Item(item), next))
        };
        let mut next = address;
        let name = image.text(&mut next).ok().map(|text| (Statement::Name(text), next));
        let choices = [name.filter(|_| address == 0), item(image.key(address)), item(image.instruction(address)), name];
        let ends_well = |&(_, next): &(_, usize)| next == end || (next < end && readings[next - start].is_some());
        readings[address - start] = choices.into_iter().flatten().find(ends_well);
    }
    let mut address = start;
    while address < end {
        let reading = readings[address - start];
        let (statement, next) = reading.ok_or_else(|| image.error(address, "bytes that are neither code nor keys"))?;
        statements.push((address, statement));
        address = next;
    }
    Ok(())
}

fn write(image: &Image, statements: &[(usize, Statement)]) -> String {
    let (start, keys) = (usize::from(image.header.start), usize::from(image.header.keys));
    let label = |address: usize| match address {
        _ if address == start => "start".into(),
        _ if address == keys => "keys".into(),
        _ => format!("L{address:04X}"),
    };
    let named = statements.iter().filter_map(|(_, statement)| match statement {
        Statement::Item(item) => item.target().map(|target| target.0),
        Statement::Name(_) => None,
    });
    let labelled: BTreeSet<_> = named.chain([start, keys]).collect();

    let mut lines = vec![format!("// Compile for target {}.", image.target)];
    let mut in_switch = false;
    for (place, &(address, statement)) in statements.iter().enumerate() {
        let is_case = matches!(statement, Statement::Item(Item::Instruction { form, .. }) if form.mnemonic == "switch");
        if in_switch && (!is_case || labelled.contains(&address)) {
            lines.push("\tendsw".into());
            in_switch = false;
        }
        if labelled.contains(&address) {
            lines.push(label(address) + ":");
        }
        if is_case && !std::mem::replace(&mut in_switch, true) {
            lines.push("\tswitch".into());
        }
        lines.push(match statement {
            Statement::Name(name) => format!("\tname\t{}", string_literal(name)),
            Statement::Item(Item::Instruction { form, values, text }) => instruction(form, values, text, label),
            Statement::Item(Item::Key { scan_code, text }) => {
                let comment = key_name(scan_code).map(|name| format!("\t// {name}")).unwrap_or_default();
                format!("\tkey\t0x{scan_code:04X},{}{comment}", string_literal(text))
            }
            Statement::Item(Item::JumpKeys(address)) => format!("\tjmpkeys\t{}", label(address.into())),
            Statement::Item(Item::EndKeys) => "\tendkeys".into(),
        });
        let protocol_type = image.header.protocol_type;
        if place == 0 && image.target == Target::V1_04 && protocol_type != UNKNOWN_TYPE {
            let name = PROTOCOL_TYPES.iter().find(|pair| pair.1 == protocol_type).map(|pair| pair.0.to_string());
            let before_case = lines.len() - 2 * usize::from(in_switch);
            lines.insert(before_case, format!("\ttype\t{}", name.unwrap_or(protocol_type.to_string())));
        }
    }
    lines.extend(in_switch.then(|| "\tendsw".into()));
    lines.extend(labelled.get(&image.code.len()).map(|&address| label(address) + ":"));
    lines.join("\n") + "\n"
}

fn instruction(form: &Form, values: [u16; 2], text: &[u8], label: impl Fn(usize) -> String) -> String {
    let operands = form.operands.iter().zip(values).map(|(&operand, value)| match (operand, operand.keyword()) {
        (_, Some(keyword)) => keyword.into(),
        (Operand::Address | Operand::KeyTable, _) => label(value.into()),
        (Operand::Text, _) => string_literal(text),
        (Operand::Byte, _) if matches!(form.opcode, Opcode::CaseByte | Opcode::Map) => {
            ByteLiteral(value as u8).to_string()
        }
        _ => value.to_string(),
    });
    let operands = operands.collect::<Vec<String>>().join(",");
    match (form.mnemonic, Escape::of_number(values[0])) {
        ("switch", _) => format!("\t  {operands}"),
        ("escape", Some(escape)) => format!("\tescape\t{operands}\t// {}", escape.summary()),
        (mnemonic, _) => format!("\t{mnemonic}\t{operands}").trim_end().into(),
    }
}
