//! The command language, a line at a time. It does no input or output of its own.

use std::collections::BTreeMap;

use super::keyword::{Field, expand};
use super::record::Record;
use super::value::Mode;
use crate::dialect::text::words;
use crate::entry::notation::printable;

/// Records are numbered from 1 to this.
const MAX_RECORD: u16 = 9999;

#[derive(Clone, Copy)]
enum Command {
    Initialise,
    Edit,
    New,
    Print,
    Copy,
    Delete,
    Dump,
    Mode(Mode),
    Stop,
    Help,
}

const COMMANDS: [(&str, Command, &str); 11] = [
    ("INITIALISE", Command::Initialise, "empty the file"),
    ("EDIT", Command::Edit, "edit a record"),
    ("NEW", Command::New, "edit the first free record"),
    ("PRINT", Command::Print, "show a record, or .ALL"),
    ("COPY", Command::Copy, "copy all of a record but its name to another"),
    ("DELETE", Command::Delete, "clear a record"),
    ("DUMP", Command::Dump, "write commands that rebuild the file"),
    ("CMODE", Command::Mode(Mode::Characters), "show bytes as characters and mnemonics"),
    ("NMODE", Command::Mode(Mode::Numbers), "show bytes in hexadecimal"),
    ("STOP", Command::Stop, "leave"),
    ("?", Command::Help, "list the commands"),
];

/// What may be typed at `Ed:` without a value.
#[derive(Clone, Copy)]
enum Word {
    End,
    Quit,
    Print,
    Help,
}

const WORDS: [(&str, Word, &str); 4] = [
    (".END", Word::End, "save the record and leave it"),
    ("QUIT", Word::Quit, "leave it without saving"),
    ("PRINT", Word::Print, "show it as it stands"),
    ("?", Word::Help, "list the keywords"),
];

/// What the next line is.
#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Action,
    /// The record to edit.
    Type,
    /// The record to print.
    Which,
    CopyFrom,
    CopyTo(u16),
    Delete,
    DumpFile,
    /// A line for the record of this number.
    Editing(u16),
}

/// What the editor's user has to do after a line.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Nothing,
    /// Keep the file: it has changed.
    Save,
    /// Tell the person this.
    Say(String),
    /// Show [`Editor::listing`] of this.
    List(Listing),
    /// Write [`Editor::dump`] to the file of this name.
    Dump(String),
    Stop,
}

/// Something to show, which is only put into words if somebody is there to read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listing {
    Commands,
    Keywords,
    Record(u16),
    All,
    Draft,
}

#[derive(Default)]
pub(crate) struct Editor {
    records: BTreeMap<u16, Record>,
    /// No record is free up to this number, so that `NEW` need not search from the start.
    full_to: u16,
    /// The record being edited.
    draft: Record,
    state: State,
    mode: Mode,
}

impl Editor {
    pub(crate) fn prompt(&self) -> &'static str {
        match self.state {
            State::Action => "Action:",
            State::Type | State::Delete => "Type:",
            State::Which => "Which:",
            State::CopyFrom => "From:",
            State::CopyTo(_) => "To:",
            State::DumpFile => "File:",
            State::Editing(_) => "Ed:",
        }
    }

    pub(crate) fn is_editing(&self) -> bool {
        matches!(self.state, State::Editing(_))
    }

    pub(super) fn records(&self) -> impl Iterator<Item = (u16, &Record)> {
        self.records.iter().map(|(&number, record)| (number, record))
    }

    /// Takes the records of another editor, and goes on with whatever it was doing.
    pub(crate) fn adopt(&mut self, other: Self) {
        (self.records, self.full_to) = (other.records, other.full_to);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// Commands that rebuild the file.
    pub(crate) fn dump(&self) -> String {
        let commands =
            |(number, record): (u16, &Record)| format!("EDIT {number}\n{}.END\n", record.listing(Mode::Characters));
        format!("INITIALISE\n{}", self.records().map(commands).collect::<String>())
    }

    pub(crate) fn listing(&self, listing: Listing) -> String {
        let help = |(name, meaning): (String, &str)| format!("{name:20}{meaning}\n");
        let record = |(number, record): (&u16, &Record)| format!("Type {number}\n{}", record.listing(self.mode));
        match listing {
            Listing::Commands => COMMANDS.iter().map(|&(name, _, meaning)| help((name.to_owned(), meaning))).collect(),
            Listing::Keywords => {
                let fields = Field::all().map(|field| (format!("{}=", field.keyword()), field.meaning()));
                fields.chain(WORDS.iter().map(|&(name, _, meaning)| (name.to_owned(), meaning))).map(help).collect()
            }
            Listing::Record(number) => self.records.get_key_value(&number).map(record).unwrap_or_default(),
            Listing::All if self.records.is_empty() => "No records are in use\n".to_owned(),
            Listing::All => self.records.iter().map(record).collect::<Vec<_>>().join("\n"),
            Listing::Draft => self.draft.listing(self.mode),
        }
    }

    /// Acts on one line. After an error, an edit goes on and any other command is abandoned.
    pub(crate) fn feed(&mut self, line_number: u32, line: &[u8]) -> Result<Reply, String> {
        let line = line.trim_ascii();
        match self.state {
            _ if line.is_empty() => Ok(Reply::Nothing),
            State::Editing(number) => self.edit(number, line),
            state => {
                self.state = State::Action;
                self.draft.line = line_number;
                self.answer(state, words(line).trim())
            }
        }
    }

    fn command(&mut self, line: &str) -> Result<Reply, String> {
        let length = line.find(|ch: char| !ch.is_ascii_alphabetic() && ch != '?').unwrap_or(line.len());
        let (word, mut argument) = line.split_at(if length == 0 { line.len() } else { length });
        argument = argument.trim();
        let state = match expand(word, "command", COMMANDS.map(|(name, command, _)| (name, command)))? {
            Command::Edit => State::Type,
            Command::Print => State::Which,
            Command::Copy => State::CopyFrom,
            Command::Delete => State::Delete,
            Command::Dump => State::DumpFile,
            _ if !argument.is_empty() => return Err(format!("`{}` is not a command", printable(line.as_bytes()))),
            Command::Initialise => {
                self.adopt(Self::default());
                return Ok(Reply::Save);
            }
            Command::New => {
                let used = self.records.range(self.full_to + 1..).zip(self.full_to + 1..);
                self.full_to += used.take_while(|&((&number, _), next)| number == next).count() as u16;
                return Ok(self.open(record_number(&(self.full_to + 1).to_string())?));
            }
            Command::Mode(mode) => {
                self.mode = mode;
                State::Action
            }
            Command::Stop => return Ok(Reply::Stop),
            Command::Help => return Ok(Reply::List(Listing::Commands)),
        };
        if argument.is_empty() {
            self.state = state;
            return Ok(Reply::Nothing);
        }
        self.answer(state, argument)
    }

    fn answer(&mut self, state: State, line: &str) -> Result<Reply, String> {
        Ok(match state {
            State::Action | State::Editing(_) => self.command(line)?,
            State::Type => self.open(record_number(line)?),
            State::Which if line.len() > 1 && expand(line, "", [(".ALL", ())]).is_ok() => Reply::List(Listing::All),
            State::Which => Reply::List(Listing::Record(self.in_use(line)?)),
            State::CopyFrom => match line.split_once([' ', ',']) {
                Some((from, to)) => self.answer(State::CopyTo(self.in_use(from)?), to.trim())?,
                None => {
                    self.state = State::CopyTo(self.in_use(line)?);
                    Reply::Nothing
                }
            },
            State::CopyTo(from) => {
                let to = record_number(line)?;
                let mut copy = self.records.get(&from).ok_or_else(|| format!("record {from} is not in use"))?.clone();
                copy.line = self.draft.line;
                copy.set_bytes(Field::Name, self.records.get(&to).map_or(&[], |old| old.bytes(Field::Name)));
                self.store(to, copy)
            }
            State::Delete => {
                let number = self.in_use(line)?;
                self.records.remove(&number);
                self.full_to = self.full_to.min(number - 1);
                Reply::Save
            }
            State::DumpFile => Reply::Dump(line.to_owned()),
        })
    }

    fn edit(&mut self, number: u16, line: &[u8]) -> Result<Reply, String> {
        if let Some(equals) = memchr::memchr(b'=', line) {
            self.draft.assign(Field::find(&words(&line[..equals]))?, &line[equals + 1..])?;
            return Ok(Reply::Nothing);
        }
        let line = words(line);
        let word = expand(&line, "keyword", WORDS.map(|(name, word, _)| (name, word)));
        match word
            .map_err(|error| Field::find(&line).map_or(error, |field| format!("{} needs `=`", field.keyword())))?
        {
            Word::End => {
                self.state = State::Action;
                Ok(self.store(number, self.draft.clone()))
            }
            Word::Quit => {
                self.state = State::Action;
                Ok(Reply::Nothing)
            }
            Word::Print => Ok(Reply::List(Listing::Draft)),
            Word::Help => Ok(Reply::List(Listing::Keywords)),
        }
    }

    fn open(&mut self, number: u16) -> Reply {
        self.state = State::Editing(number);
        match self.records.get(&number) {
            Some(record) => {
                self.draft = record.clone();
                Reply::Nothing
            }
            None => {
                self.draft = Record::starting_at(self.draft.line);
                Reply::Say(format!("New record: type {number}\n"))
            }
        }
    }

    fn store(&mut self, number: u16, record: Record) -> Reply {
        self.records.insert(number, record);
        Reply::Save
    }

    fn in_use(&self, text: &str) -> Result<u16, String> {
        let number = record_number(text)?;
        if self.records.contains_key(&number) { Ok(number) } else { Err(format!("record {number} is not in use")) }
    }
}

fn record_number(text: &str) -> Result<u16, String> {
    let number = text.parse().ok().filter(|number| (1..=MAX_RECORD).contains(number));
    number.ok_or_else(|| format!("`{}` is not a record number from 1 to {MAX_RECORD}", printable(text.as_bytes())))
}
