//! Compiles .CAP text to a .TRM file, byte for byte as TERMCC does.

mod directive;

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagnostic::{Diagnostic, Diagnostics, locate};
use super::image::Header;
use super::instruction::{FORMS, Form, Opcode, Operand, TERMCC_CODE_BYTES, TERMCC_SYMBOLS, UNKNOWN_TYPE};
use super::lexer::{Lexer, Token};
use super::target::Target;
use directive::{DIRECTIVES, Directive};

/// A file with this many errors is not .CAP text, and more would tell nothing.
const MOST_MESSAGES: usize = 1000;

/// A compiled .CAP file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// The .TRM file.
    pub trm: Vec<u8>,
    /// Every terminal that the source can build, in its order.
    pub names: Vec<String>,
    /// What compiled, but may not be what was meant or may not fit the original tools.
    pub warnings: Vec<Diagnostic>,
}

/// Compiles .CAP text. `term` picks from a `names` list, ignoring case, as TERMCC's `-t` does.
///
/// # Errors
/// Every error in the text, each with its place.
pub fn assemble(source: &[u8], term: Option<&str>, target: Target) -> Result<Assembly, Diagnostics> {
    let mut lexer = Lexer::new(source);
    let mut assembler = Assembler {
        source,
        term,
        target,
        ahead: lexer.next(),
        lexer,
        last_offset: 0,
        code: Vec::new(),
        labels: FxHashMap::default(),
        references: Vec::new(),
        strings: FxHashSet::default(),
        name: Vec::new(),
        names: Vec::new(),
        key_label: b"keys",
        protocol_type: UNKNOWN_TYPE,
        errors: Vec::new(),
        warnings: Vec::new(),
    };
    while assembler.ahead.is_some() && assembler.errors.len() < MOST_MESSAGES {
        if let Err(error) = assembler.statement() {
            assembler.recover(error);
        }
    }
    assembler.link()
}

/// A message and the offset that it is about.
type Message = (usize, String);

enum Keyword {
    Instruction(Vec<&'static Form>),
    Directive(Target, Directive),
}

static KEYWORDS: LazyLock<FxHashMap<&[u8], Keyword>> = LazyLock::new(|| {
    let forms = |mnemonic| FORMS.iter().filter(|form| form.mnemonic == mnemonic).collect();
    let instructions = FORMS.iter().map(|form| (form.mnemonic.as_bytes(), Keyword::Instruction(forms(form.mnemonic))));
    let directives = DIRECTIVES.iter().map(|&(name, since, run)| (name.as_bytes(), Keyword::Directive(since, run)));
    instructions.chain(directives).collect()
});

struct Reference<'a> {
    label: &'a [u8],
    offset: usize,
    /// Where in the code its address goes, if anywhere.
    patch: Option<usize>,
}

struct Assembler<'a> {
    source: &'a [u8],
    term: Option<&'a str>,
    target: Target,
    lexer: Lexer<'a>,
    ahead: Option<(usize, Token<'a>)>,
    /// The offset of the last token taken.
    last_offset: usize,
    code: Vec<u8>,
    labels: FxHashMap<&'a [u8], usize>,
    references: Vec<Reference<'a>>,
    strings: FxHashSet<Vec<u8>>,
    name: Vec<u8>,
    names: Vec<String>,
    key_label: &'a [u8],
    protocol_type: u8,
    errors: Vec<Message>,
    warnings: Vec<Message>,
}

/// A word for a message. Words are ASCII, but may be very long.
fn shown(word: &[u8]) -> impl std::fmt::Display {
    word[..word.len().min(60)].escape_ascii()
}

fn describe(operand: Operand) -> String {
    match (operand.keyword(), operand.bounds()) {
        (Some(keyword), _) => format!("`{keyword}`"),
        (_, Some((least, greatest))) => format!("a number from {least} to {greatest}"),
        _ if operand == Operand::Text => "a string".into(),
        _ => "a label".into(),
    }
}

fn fits(operand: Operand, token: &Token) -> bool {
    match (token, operand.keyword()) {
        (Token::Word(word), Some(keyword)) => *word == keyword.as_bytes(),
        (Token::Word(word), None) => {
            matches!(operand, Operand::Address | Operand::KeyTable) && *word != b"none" && !KEYWORDS.contains_key(word)
        }
        (Token::Number(value), _) => operand.bounds().is_some_and(|(least, most)| (least..=most).contains(value)),
        (Token::Text(_), _) => operand == Operand::Text,
        _ => false,
    }
}

impl<'a> Assembler<'a> {
    fn peek(&self) -> Option<&Token<'a>> {
        self.ahead.as_ref().map(|(_, token)| token)
    }

    fn take(&mut self) -> Option<Token<'a>> {
        let (offset, token) = std::mem::replace(&mut self.ahead, self.lexer.next())?;
        self.last_offset = offset;
        Some(token)
    }

    fn take_if(&mut self, token: &Token) -> bool {
        self.peek() == Some(token) && self.take().is_some()
    }

    fn next_is_on_this_line(&self) -> bool {
        self.ahead.as_ref().is_some_and(|(offset, _)| !self.source[self.last_offset..*offset].contains(&b'\n'))
    }

    /// The error for a next token that is not `what`. One that is missing is reported on its own line.
    fn expected(&self, what: &str) -> Message {
        match &self.ahead {
            Some((offset, Token::Invalid(cause))) => (*offset, (*cause).into()),
            Some((offset, _)) if self.next_is_on_this_line() => (*offset, format!("expected {what}")),
            _ => (self.last_offset, format!("expected {what} after this")),
        }
    }

    fn sign(&mut self, sign: u8) -> Result<(), Message> {
        if self.take_if(&Token::Sign(sign)) { Ok(()) } else { Err(self.expected(&format!("`{}`", char::from(sign)))) }
    }

    fn operand(&mut self, operand: Operand) -> Result<Token<'a>, Message> {
        let fitting = self.peek().is_some_and(|token| fits(operand, token));
        fitting.then(|| self.take()).flatten().ok_or_else(|| self.expected(&describe(operand)))
    }

    /// Records an error, and passes over the rest of its statement.
    fn recover(&mut self, error: Message) {
        let offset = error.0;
        self.errors.push(error);
        while let Some((at, token)) = &self.ahead {
            let starts_statement = matches!(token, Token::Word(word) if KEYWORDS.contains_key(word));
            if starts_statement || (*at > offset && !self.next_is_on_this_line()) {
                break;
            }
            self.take();
        }
    }

    fn warn(&mut self, offset: usize, message: String) {
        if self.warnings.len() < MOST_MESSAGES {
            self.warnings.push((offset, message));
        }
    }

    fn refuse(&mut self, offset: usize, what: &str) {
        self.errors.push((offset, format!("`{what}` is not in TERMCC {}: use target {}", self.target, Target::V1_04)));
    }

    fn statement(&mut self) -> Result<(), Message> {
        let word = match self.take() {
            Some(Token::Word(word)) => word,
            Some(Token::Invalid(cause)) => return Err((self.last_offset, cause.into())),
            _ => return Err((self.last_offset, "expected an instruction or a label".into())),
        };
        let offset = self.last_offset;
        match (KEYWORDS.get(word), self.take_if(&Token::Sign(b':'))) {
            (Some(_), true) => self.errors.push((offset, format!("`{}` is an instruction, not a label", shown(word)))),
            (Some(Keyword::Instruction(forms)), false) => self.instruction(forms)?,
            (Some(&Keyword::Directive(since, run)), false) => {
                if self.target < since {
                    self.refuse(offset, &shown(word).to_string());
                }
                run(self)?;
            }
            (None, true) => {
                if self.labels.insert(word, self.code.len()).is_some() {
                    self.warn(offset, format!("label `{}` is defined again; this place counts", shown(word)));
                }
            }
            (None, false) if KEYWORDS.contains_key(word.to_ascii_lowercase().as_slice()) => {
                return Err((offset, format!("unknown instruction `{}`: write it in lower case", shown(word))));
            }
            (None, false) => return Err((offset, format!("unknown instruction `{}`", shown(word)))),
        }
        Ok(())
    }

    /// Reads the operands of whichever of `forms` they fit, and emits that form.
    fn instruction(&mut self, forms: &[&'static Form]) -> Result<(), Message> {
        let offset = self.last_offset;
        let mut operands: [Option<(usize, Token)>; 2] = [None, None];
        let mut form = forms[0];
        for place in 0..form.operands.len() {
            if place > 0 {
                self.sign(b',')?;
            }
            let first_fits = |form: &&&Form| operands[0].as_ref().is_none_or(|first| fits(form.operands[0], &first.1));
            let candidates = || forms.iter().filter(first_fits);
            let fitting = candidates().find(|form| match form.operands.get(place) {
                Some(&operand) => self.peek().is_some_and(|token| fits(operand, token)),
                None => !matches!(self.peek(), Some(Token::Number(_))),
            });
            form = fitting.ok_or_else(|| {
                let mut choices: Vec<_> = candidates().filter_map(|form| form.operands.get(place).copied()).collect();
                if choices.contains(&Operand::Word) {
                    choices.retain(|&operand| operand != Operand::Byte);
                }
                choices.dedup();
                self.expected(&choices.into_iter().map(describe).collect::<Vec<_>>().join(" or "))
            })?;
            if place < form.operands.len() {
                operands[place] = self.take().map(|token| (self.last_offset, token));
            }
        }
        if !self.target.has_opcode(form.opcode as u8) {
            let words: Vec<_> = form.operands.iter().filter_map(|operand| operand.keyword()).collect();
            self.refuse(offset, [&[form.mnemonic], &words[..]].concat().join(" ").as_str());
        }
        if form.opcode.follows_getch() {
            self.code.push(Opcode::GetCh as u8);
        }
        self.code.push(form.opcode as u8);
        for (&operand, (offset, token)) in form.operands.iter().zip(operands.into_iter().flatten()) {
            self.emit(operand, offset, token);
        }
        Ok(())
    }

    fn emit(&mut self, operand: Operand, offset: usize, token: Token<'a>) {
        match token {
            Token::Number(value) if operand.is_word() => self.code.extend(value.to_le_bytes()),
            Token::Number(value) => self.code.push(value as u8),
            Token::Word(label) if operand.is_word() => {
                self.references.push(Reference { label, offset, patch: Some(self.code.len()) });
                self.code.extend([0, 0]);
            }
            Token::Text(text) => {
                self.code.extend(&text);
                self.code.push(0);
                self.strings.insert(text);
            }
            _ => {}
        }
    }

    /// Fills in the addresses and puts the header in front.
    fn link(mut self) -> Result<Assembly, Diagnostics> {
        let end = self.last_offset;
        let whole_file_read = self.ahead.is_none();
        for reference in self.references.iter().filter(|_| whole_file_read) {
            match (self.labels.get(reference.label), reference.patch) {
                (Some(&address), Some(at)) => self.code[at..at + 2].copy_from_slice(&(address as u16).to_le_bytes()),
                (None, _) if self.errors.len() < MOST_MESSAGES => {
                    self.errors.push((reference.offset, format!("label `{}` is not defined", shown(reference.label))));
                }
                _ => {}
            }
        }
        let [start, keys] = [b"start", self.key_label].map(|label| {
            let address = self.labels.get(label).copied();
            if address.is_none() && whole_file_read && !self.references.iter().any(|used| used.label == label) {
                self.errors.push((end, format!("the file ends without the label `{}`", shown(label))));
            }
            address.unwrap_or(0) as u16
        });
        let (size, symbols) = (self.code.len(), self.labels.len() + self.strings.len());
        if size > usize::from(u16::MAX) {
            self.errors.push((end, format!("the code takes {size} bytes, and addresses reach {}", u16::MAX)));
        } else if size > TERMCC_CODE_BYTES {
            self.warn(end, format!("the code takes {size} bytes, and TERMCC holds {TERMCC_CODE_BYTES}"));
        }
        if symbols > TERMCC_SYMBOLS {
            self.warn(end, format!("there are {symbols} labels and strings, and TERMCC holds {TERMCC_SYMBOLS}"));
        }
        if !self.errors.is_empty() {
            return Err(Diagnostics(locate(self.source, self.errors)));
        }
        let header = Header { start, keys, version: self.target.version(), protocol_type: self.protocol_type };
        Ok(Assembly { trm: header.write(&self.code), names: self.names, warnings: locate(self.source, self.warnings) })
    }
}
