//! Compiles .CAP text to a .TRM file, byte for byte as TERMCC does.

mod directive;

use std::sync::LazyLock;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::diagnostic::{Diagnostic, Diagnostics, locate};
use super::image::Header;
use super::instruction::{FORMS, Form, Opcode, Operand, TERMCC_CODE_BYTES, TERMCC_SYMBOLS, UNKNOWN_TYPE};
use super::lexer::{Lexer, Token, unescaped};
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
    let mut assembler = Assembler {
        source,
        term,
        target,
        lexer: Lexer::new(source),
        ahead: (0, Token::End),
        last_offset: 0,
        code: Vec::with_capacity(TERMCC_CODE_BYTES),
        labels: FxHashMap::with_capacity_and_hasher(TERMCC_SYMBOLS, FxBuildHasher),
        references: Vec::with_capacity(2 * TERMCC_SYMBOLS),
        strings: FxHashSet::default(),
        name: Vec::new(),
        names: Vec::new(),
        key_label: b"keys",
        protocol_type: UNKNOWN_TYPE,
        errors: Vec::new(),
        warnings: Vec::new(),
    };
    assembler.advance();
    while assembler.peek() != Token::End && assembler.errors.len() < MOST_MESSAGES {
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

/// A short word as a number, which is sooner found in a table than its bytes are.
fn packed(word: &[u8]) -> Option<u128> {
    const LONGEST_KEYWORD: usize = "setblinkoff".len();
    (word.len() <= LONGEST_KEYWORD).then(|| word.iter().fold(0, |number, &byte| number << 8 | u128::from(byte)))
}

fn keyword(word: &[u8]) -> Option<&'static Keyword> {
    static KEYWORDS: LazyLock<FxHashMap<u128, Keyword>> = LazyLock::new(|| {
        let forms = |mnemonic| FORMS.iter().filter(|form| form.mnemonic == mnemonic).collect();
        let instructions = FORMS.iter().map(|form| (form.mnemonic, Keyword::Instruction(forms(form.mnemonic))));
        let directives = DIRECTIVES.iter().map(|&(name, since, run)| (name, Keyword::Directive(since, run)));
        let pack = |name: &str| packed(name.as_bytes()).expect("no keyword is longer than the longest");
        instructions.chain(directives).map(|(name, keyword)| (pack(name), keyword)).collect()
    });
    KEYWORDS.get(&packed(word)?)
}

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
    /// The next token, and its offset.
    ahead: (usize, Token<'a>),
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

#[inline(always)]
fn fits(operand: Operand, token: Token) -> bool {
    match token {
        Token::Word(word) if matches!(operand, Operand::Address | Operand::KeyTable) => {
            word != b"none" && keyword(word).is_none()
        }
        Token::Word(word) => operand.keyword().is_some_and(|keyword| word == keyword.as_bytes()),
        Token::Number(value) => operand.bounds().is_some_and(|(least, most)| (least..=most).contains(&value)),
        Token::Text(_) => operand == Operand::Text,
        _ => false,
    }
}

impl<'a> Assembler<'a> {
    fn peek(&self) -> Token<'a> {
        self.ahead.1
    }

    /// Passes over the next token.
    #[inline(never)]
    fn advance(&mut self) {
        self.last_offset = self.ahead.0;
        self.ahead = self.lexer.token();
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.advance();
        token
    }

    #[inline(always)]
    fn take_if(&mut self, token: Token) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn next_is_on_this_line(&self) -> bool {
        self.peek() != Token::End && !self.source[self.last_offset..self.ahead.0].contains(&b'\n')
    }

    /// The error for a next token that is not `what`. One that is missing is reported on its own line.
    #[cold]
    fn expected(&self, what: &str) -> Message {
        match self.ahead {
            (offset, Token::Invalid(cause)) => (offset, cause.into()),
            (offset, _) if self.next_is_on_this_line() => (offset, format!("expected {what}")),
            _ => (self.last_offset, format!("expected {what} after this")),
        }
    }

    #[inline]
    fn sign(&mut self, sign: u8) -> Result<(), Message> {
        if self.take_if(Token::Sign(sign)) { Ok(()) } else { Err(self.expected(&format!("`{}`", char::from(sign)))) }
    }

    fn operand(&mut self, operand: Operand) -> Result<Token<'a>, Message> {
        if fits(operand, self.peek()) { Ok(self.take()) } else { Err(self.expected(&describe(operand))) }
    }

    /// Records an error, and passes over the rest of its statement.
    fn recover(&mut self, error: Message) {
        let offset = error.0;
        self.errors.push(error);
        while let (at, token) = self.ahead
            && token != Token::End
        {
            let starts_statement = matches!(token, Token::Word(word) if keyword(word).is_some());
            if starts_statement || (at > offset && !self.next_is_on_this_line()) {
                break;
            }
            self.advance();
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
            Token::Word(word) => word,
            Token::Invalid(cause) => return Err((self.last_offset, cause.into())),
            _ => return Err((self.last_offset, "expected an instruction or a label".into())),
        };
        let offset = self.last_offset;
        match (keyword(word), self.take_if(Token::Sign(b':'))) {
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
            (None, false) if keyword(&word.to_ascii_lowercase()).is_some() => {
                return Err((offset, format!("unknown instruction `{}`: write it in lower case", shown(word))));
            }
            (None, false) => return Err((offset, format!("unknown instruction `{}`", shown(word)))),
        }
        Ok(())
    }

    /// Reads the operands of whichever of `forms` they fit, and emits that form.
    fn instruction(&mut self, forms: &[&'static Form]) -> Result<(), Message> {
        let (offset, first) = (self.last_offset, self.ahead);
        let form = match forms[0].operands.len() {
            0 => forms[0],
            1 => self.choose(forms.iter().copied(), 0)?,
            _ => {
                self.choose(forms.iter().copied(), 0)?;
                self.advance();
                self.sign(b',')?;
                self.choose(forms.iter().copied().filter(|form| fits(form.operands[0], first.1)), 1)?
            }
        };
        if !self.target.has_opcode(form.opcode as u8) {
            let words: Vec<_> = form.operands.iter().filter_map(|operand| operand.keyword()).collect();
            self.refuse(offset, [&[form.mnemonic], &words[..]].concat().join(" ").as_str());
        }
        if form.opcode.follows_getch() {
            self.code.push(Opcode::GetCh as u8);
        }
        self.code.push(form.opcode as u8);
        if let [operand, _] = *form.operands {
            self.emit(operand, first);
        }
        if let [.., operand] = *form.operands {
            self.emit(operand, self.ahead);
            self.advance();
        }
        Ok(())
    }

    /// The first of `forms` whose operand at this place is the next token, or which has none there.
    #[inline(always)]
    fn choose(
        &self,
        forms: impl Iterator<Item = &'static Form> + Clone,
        place: usize,
    ) -> Result<&'static Form, Message> {
        for form in forms.clone() {
            match form.operands.get(place) {
                Some(&operand) if fits(operand, self.peek()) => return Ok(form),
                None if !matches!(self.peek(), Token::Number(_)) => return Ok(form),
                _ => {}
            }
        }
        Err(self.expected_one_of(forms.filter_map(|form| form.operands.get(place).copied()).collect()))
    }

    #[cold]
    fn expected_one_of(&self, mut choices: Vec<Operand>) -> Message {
        if choices.contains(&Operand::Word) {
            choices.retain(|&operand| operand != Operand::Byte);
        }
        choices.dedup();
        self.expected(&choices.into_iter().map(describe).collect::<Vec<_>>().join(" or "))
    }

    #[inline(always)]
    fn emit(&mut self, operand: Operand, (offset, token): (usize, Token<'a>)) {
        match token {
            Token::Number(value) if operand.is_word() => self.code.extend(value.to_le_bytes()),
            Token::Number(value) => self.code.push(value as u8),
            Token::Word(label) if operand.is_word() => {
                self.references.push(Reference { label, offset, patch: Some(self.code.len()) });
                self.code.extend([0, 0]);
            }
            Token::Text(text) => self.emit_text(unescaped(text).collect()),
            _ => {}
        }
    }

    fn emit_text(&mut self, text: Vec<u8>) {
        self.code.extend(&text);
        self.code.push(0);
        self.strings.insert(text);
    }

    /// Fills in the addresses and puts the header in front.
    fn link(mut self) -> Result<Assembly, Diagnostics> {
        let end = self.last_offset;
        let whole_file_read = self.peek() == Token::End;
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
