//! What the chord opens: the list of keys, a letter for each one that a PC lacks, and the way out.

use super::keyboard::{Chord, Input, Key, Layout};
use crate::entry::{capability, notation};

/// `q` is taken.
const LETTERS: &str = "abcdefghijklmnoprstuvwxyzABCDEFGHIJKLMNOPRSTUVWXYZ0123456789";
const NAME_WIDTH: usize = 26;
const COLUMN_WIDTH: usize = 40;
/// Two lines of help, and a blank one.
const HEAD_ROWS: usize = 3;

pub(super) struct Menu {
    terminal: String,
    chord: Chord,
    items: Vec<Item>,
    page: usize,
}

struct Item {
    name: String,
    bytes: Vec<u8>,
    letter: Option<char>,
}

pub(super) enum Choice {
    NextPage,
    /// Close the menu and send these bytes, which may be none.
    Send(Vec<u8>),
    Leave,
}

impl Menu {
    pub fn new(layout: &Layout, chord: Chord) -> Self {
        let pressed = |key: Key| Some(Item { name: key.to_string(), bytes: layout.bound(key)?, letter: None });
        let mut items: Vec<_> = Key::all().filter(|key| key.is_common()).filter_map(pressed).collect();
        let out_of_reach = layout.of_entry().filter(|(_, bytes)| items.iter().all(|item| item.bytes != *bytes));
        let lettered = out_of_reach.zip(LETTERS.chars()).map(|((name, bytes), letter)| {
            let meaning = capability::meaning(name).and_then(|text| text.strip_prefix("the ")?.strip_suffix(" key"));
            let name = meaning.map_or_else(|| notation::escape(name.as_bytes()), str::to_owned);
            Item { name: format!("{letter}) {name}"), bytes, letter: Some(letter) }
        });
        items.splice(..0, lettered.collect::<Vec<_>>());
        Self { terminal: notation::escape(layout.entry.name().as_bytes()), chord, items, page: 0 }
    }

    pub fn choose(&mut self, input: Input) -> Choice {
        match input {
            Input::Typed(ch) if ch == self.chord.0 => Choice::Send(vec![ch as u8]),
            Input::Typed('q' | 'Q') => Choice::Leave,
            Input::Typed(' ') => {
                self.page += 1;
                Choice::NextPage
            }
            _ => {
                let chosen = self.items.iter().find(|item| item.letter.map(Input::Typed) == Some(input));
                Choice::Send(chosen.map(|item| item.bytes.clone()).unwrap_or_default())
            }
        }
    }

    /// Draws a page in a window that is blank. All of it is ASCII.
    pub fn draw(&self, (rows, cols): (usize, usize), frame: &mut String) {
        let (height, columns) = (rows.saturating_sub(HEAD_ROWS).max(1), (cols / COLUMN_WIDTH).max(1));
        let pages: Vec<_> = self.items.chunks(height * columns).collect();
        let number = self.page % pages.len().max(1);
        let page = pages.get(number).copied().unwrap_or_default();
        let Self { terminal, chord, .. } = self;
        let head = [
            format!("q: leave   Escape: go back   Space: next page   {chord}: send {chord}"),
            format!("The keys of {terminal}, page {} of {}. A letter sends its key.", number + 1, pages.len()),
            String::new(),
        ];
        let body = (0..height).map(|row| page.iter().skip(row).step_by(height).map(Item::cell).collect::<String>());
        let lines = head.into_iter().chain(body).take(rows).map(|line| format!("{:.cols$}", line.trim_end()));
        frame.push_str(&lines.collect::<Vec<_>>().join("\r\n"));
    }
}

impl Item {
    fn cell(&self) -> String {
        let (room, string) = (COLUMN_WIDTH - 1, notation::escape(&self.bytes));
        format!("{:room$.room$} ", format!("{:NAME_WIDTH$} {string}", self.name))
    }
}
