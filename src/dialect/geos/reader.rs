//! Reading a .tc file as its author meant it, with a warning for each slip that GEOS would not forgive.

use rustc_hash::FxHashMap;

use super::lint::Tree;
use super::pattern::{self, Pattern, Token};
use super::{FIXED_NUMBERS, MAX_ARGUMENTS, MAX_FILE, function, note};
use crate::entry::capability::{self, Role};
use crate::entry::notation::printable;
use crate::entry::{Entry, VT100_LINES, Warnings};

/// More than a file of GEOS's size can hold.
const MAX_BINDINGS: usize = MAX_FILE / 4;
const MAX_LINE: usize = 1024;

/// Capabilities that programs look for, each with one that serves if the file binds nothing better.
const STAND_INS: [(&str, &str); 4] = [("ind", "geos80"), ("cud1", "ind"), ("cud1", "geos72"), ("smso", "rev")];

/// Whether a line, without its indentation and trailing blanks, looks like a pattern and a function number.
pub(crate) fn is_binding(line: &[u8]) -> bool {
    matches!(line, [b'\\' | b'^' | 0x1b, ..]) && split_binding(line).is_some_and(|(.., number)| number.len() <= 3)
}

/// Splits a line into its pattern, the blanks after that, and the function number.
fn split_binding(line: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    let (rest, number) = line.split_at(line.iter().rposition(|byte| !byte.is_ascii_digit())? + 1);
    let (pattern, gap) = rest.split_at(rest.trim_ascii_end().len());
    (!gap.is_empty() && !number.is_empty()).then_some((pattern, gap, number))
}

/// Gives the file's one terminal, unless it binds nothing.
pub(crate) fn read(text: &[u8], name: String, warnings: &mut Warnings) -> Option<Entry> {
    let mut reader = Reader {
        entry: Entry::new(name),
        line: 0,
        bindings: 0,
        flag_lines: 0,
        spellings: FxHashMap::default(),
        tree: Tree::default(),
        warnings: Warnings::default(),
    };
    let is_unix_file = !text.contains(&b'\r');
    let mut size = 0;
    for whole in text.split_inclusive(|&byte| byte == b'\n') {
        reader.line += 1;
        if size <= MAX_FILE && size + whole.len() > MAX_FILE {
            reader.lint(&format!("here the file passes {MAX_FILE} bytes, the most that GEOS loads"));
        }
        size += whole.len();
        let line = whole.strip_suffix(b"\n").unwrap_or(whole);
        let bound_before = reader.bindings;
        reader.read_line(line.strip_suffix(b"\r").unwrap_or(line));
        if reader.bindings > bound_before && !whole.ends_with(b"\r\n") {
            match (whole.ends_with(b"\n"), is_unix_file) {
                (false, _) => reader.lint("the last line has no line end; GEOS needs CR LF"),
                (true, false) => reader.lint("a Unix line end; GEOS needs CR LF"),
                (true, true) if bound_before == 0 => reader.lint("Unix line ends, from here on; GEOS needs CR LF"),
                (true, true) => {}
            }
        }
    }
    let Reader { mut entry, bindings, warnings: found, .. } = reader;
    warnings.append(entry.name(), found);
    complete(&mut entry);
    (bindings > 0).then_some(entry)
}

/// Adds what goes without saying in GEOS.
fn complete(entry: &mut Entry) {
    entry.line = Some(1);
    entry.set_description("PC/GEOS terminal");
    entry.set_flag("am");
    FIXED_NUMBERS.into_iter().for_each(|(name, number)| entry.set_number(name, number));
    for (name, stand_in) in STAND_INS {
        if let (None, Some(value)) = (entry.get(name), entry.get(stand_in)) {
            entry.set(name, value.clone());
        }
    }
    if entry.get("smacs").is_some() && entry.get("acsc").is_none() {
        entry.set_string("acsc", VT100_LINES);
    }
}

struct Reader {
    entry: Entry,
    line: u32,
    /// How many lines were bindings, and how many were flags.
    bindings: usize,
    flag_lines: usize,
    /// The number of each capability's last further spelling.
    spellings: FxHashMap<String, usize>,
    tree: Tree,
    warnings: Warnings,
}

impl Reader {
    fn warn(&mut self, message: &str) {
        self.warnings.syntax(self.line, message);
    }

    /// Notes a slip in the layout, which matters only to GEOS itself.
    fn lint(&mut self, message: &str) {
        self.warnings.mended(self.line, message);
    }

    fn read_line(&mut self, line: &[u8]) {
        let trimmed = line.trim_ascii();
        match (trimmed, split_binding(line.trim_ascii_end())) {
            ([b';', ..], _) if self.line == 1 => _ = note::restore(trimmed, &mut self.entry),
            ([], _) => self.lint("GEOS would join this blank line to the next pattern; it is skipped"),
            ([b';', b' ' | b'$', ..], _) | ([b';', ..], None) => {
                self.lint("GEOS allows a comment only on the first line; this one is skipped");
            }
            ([b':', flags @ ..], None) => self.read_flags(flags),
            _ if line.len() > MAX_LINE || self.bindings == MAX_BINDINGS => {
                self.warn(&format!("skipped: the limits are {MAX_BINDINGS} bindings, and {MAX_LINE} bytes a line"));
            }
            (_, Some((pattern, gap, number))) => {
                if line.last().is_some_and(u8::is_ascii_whitespace) {
                    self.lint("trailing blanks after the function number, which GEOS would not read; they are ignored");
                }
                let pattern = self.pattern_text(&line[..pattern.len() + gap.len()], pattern.len());
                self.read_binding(pattern, number);
            }
            // GEOS skips what follows a bare CR; people put remarks after the number.
            (_, None) => match remark_start(line) {
                Some(end) => {
                    self.lint("GEOS needs the line to end after the function number; the rest is ignored");
                    self.read_line(&line[..end]);
                }
                None => {
                    self.warn(&format!("`{}` is not a pattern and a function number, and is skipped", printable(line)))
                }
            },
        }
    }

    fn read_flags(&mut self, flags: &[u8]) {
        if self.bindings > 0 || self.flag_lines > 0 {
            self.lint("GEOS reads only one line of flags, before the first binding");
        }
        self.flag_lines += 1;
        for flag in flags.split(|&byte| byte == b':').map(<[u8]>::trim_ascii).filter(|flag| !flag.is_empty()) {
            match flag {
                b"xn" => self.entry.set_flag("xenl"),
                _ => self
                    .warn(&format!("`{}` is not a flag, and is ignored; GEOS would take it for `xn`", printable(flag))),
            }
        }
    }

    /// Decides which blanks belong to a pattern. `text` runs up to the number, and is blank from `end`.
    fn pattern_text<'a>(&mut self, text: &'a [u8], mut end: usize) -> &'a [u8] {
        match text[end..].iter().position(|&byte| byte == b'\t') {
            None => self.lint("spaces stand for the tab that GEOS needs before the function number"),
            Some(0) => {}
            Some(1) => {
                self.warn("the space before the tab is part of the pattern; write `\\040` if that is meant");
                end += 1;
            }
            Some(_) => self.lint("GEOS would take the spaces before the tab as part of the pattern; they are ignored"),
        }
        let pattern = text[..end].trim_ascii_start();
        if pattern.len() < end && !pattern.is_empty() {
            self.lint("GEOS would take the indentation as part of the pattern; it is ignored");
        }
        pattern
    }

    fn read_binding(&mut self, text: &[u8], digits: &[u8]) {
        let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
        let Some(number) = number.filter(|&number| function::exists(number)) else {
            return self.warn(&format!(
                "there is no function {}: they run from 0 to 80; the line is skipped",
                printable(digits)
            ));
        };
        let mut warn = |message: &str| self.warnings.syntax(self.line, message);
        let pattern = pattern::parse(text, &mut warn);
        if pattern.tokens.is_empty() || pattern.arguments() > 9 {
            return warn("the pattern is empty or has over nine parameters, and is skipped");
        }
        if pattern.arguments() > MAX_ARGUMENTS {
            warn("more than four parameters would overrun GEOS's memory");
        }
        if let Some(Token::Digits(_)) = pattern.tokens.last() {
            warn("a pattern that ends in `%d` fires on the second digit");
        }
        self.bindings += 1;
        if self.tree.add(&pattern.tokens, self.line, warn) {
            self.bind(&pattern, number);
        }
        if let Some(key) = function::key(number).filter(|key| self.entry.get(key).is_none() && pattern.arguments() == 0)
        {
            self.entry.set_string(key, pattern.to_terminfo());
        }
    }

    fn bind(&mut self, pattern: &Pattern, number: u8) {
        let has_arguments = pattern.arguments() > 0;
        let mut name = function::capability(number, has_arguments);
        if self.entry.get(&name).is_some() || has_arguments && capability::role(&name) == Role::Output {
            let count = self.spellings.entry(name.clone()).or_insert(1);
            *count += 1;
            name = format!("{name}_{count}");
        }
        self.entry.set_string(&name, pattern.to_terminfo());
    }
}

/// Where the text after a pattern, a tab and a number starts.
fn remark_start(line: &[u8]) -> Option<usize> {
    let number = line[memchr::memchr(b'\t', line)?..].trim_ascii_start();
    let digits = number.iter().take_while(|digit| digit.is_ascii_digit()).count();
    (digits > 0 && number.get(digits)?.is_ascii_whitespace()).then_some(line.len() - number.len() + digits)
}
