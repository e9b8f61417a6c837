//! The inputs on which emulators are timed: about 32 MB each, for a screen of 80 by 24.

use termcapd::corpus;

use crate::scene::{SCENES, Studio};

const BLOCK: usize = 2_000_000;
const BLOCKS: usize = 16;
const BEYOND_ASCII: &str = "größe naïve façade привет κόσμε ─── │ ✓ → 端末 制御 한글";

/// A fixed sequence of numbers, so that every run times the same bytes.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }
}

fn fill(mut piece: impl FnMut(&mut Dice) -> Vec<u8>) -> Vec<u8> {
    let (mut dice, mut block) = (Dice(1), Vec::new());
    while block.len() < BLOCK {
        block.extend(piece(&mut dice));
    }
    block.repeat(BLOCKS)
}

fn latin_words() -> Vec<String> {
    let mut dice = Dice(2);
    let mut word = || (0..=dice.below(11)).map(|_| char::from(*dice.pick(b"etaoinshrdlcumwfgypbvk"))).collect();
    (0..2000).map(|_| word()).collect()
}

/// A third of them are accented, Greek, Cyrillic or wide.
fn mixed_words() -> Vec<String> {
    latin_words().into_iter().take(300).chain(BEYOND_ASCII.split(' ').cycle().take(144).map(String::from)).collect()
}

fn line_of(words: &[String], dice: &mut Dice) -> String {
    (0..dice.below(17)).map(|_| &**dice.pick(words)).collect::<Vec<_>>().join(" ") + "\r\n"
}

fn lines_of(words: &[String]) -> Vec<u8> {
    fill(|dice| line_of(words, dice).into())
}

/// Lines of words, as `cat` prints them.
pub fn plain() -> Vec<u8> {
    lines_of(&latin_words())
}

/// The same, not all in ASCII.
pub fn unicode() -> Vec<u8> {
    lines_of(&mixed_words())
}

/// Each word in a pen of its own, as `ls` prints them.
pub fn coloured() -> Vec<u8> {
    let words = latin_words();
    fill(|dice| {
        let indexed = format!("38;5;{}", dice.below(256));
        let pens = ["0", "01;34", "01;32", "31", "4", &indexed];
        let line = (0..=dice.below(9)).map(|_| format!("\x1b[{}m{}\x1b[0m", dice.pick(&pens), dice.pick(&words)));
        (line.collect::<Vec<_>>().join("  ") + "\r\n").into()
    })
}

/// What ncurses sends to a terminal as it draws, edits and styles a screen.
pub fn curses(term: &str) -> Vec<u8> {
    let (studio, entry) = (Studio::open(), corpus::find(term).unwrap());
    fill(|dice| {
        let capture = studio.draw(&entry, dice.pick::<&str>(&SCENES), 2 + 2 * dice.below(40) as u32);
        std::fs::read(capture.unwrap()).unwrap()
    })
}

/// The rows of a picture in half blocks, each cell in two direct colours, as image viewers send them.
pub fn direct() -> Vec<u8> {
    fill(|dice| {
        let mut color = || format!("{};{};{}", dice.below(256), dice.below(256), dice.below(256));
        let cells: String = (0..78).map(|_| format!("\x1b[38;2;{}m\x1b[48;2;{}m▀", color(), color())).collect();
        format!("\x1b[{};1H{cells}\x1b[0m", 1 + dice.below(24)).into()
    })
}

/// The frames of a present-day program: synchronised output, a theme in direct colour, links and titles.
pub fn modern() -> Vec<u8> {
    let (words, mut dice) = (mixed_words(), Dice(3));
    let theme = [(); 12].map(|()| format!("{};{};{}", dice.below(256), dice.below(256), dice.below(256)));
    let word = |dice: &mut Dice| {
        let (pen, word) = (format!("\x1b[0;38;2;{};48;2;40;42;54m", dice.pick(&theme)), dice.pick(&words));
        match dice.below(20) {
            0 => format!("{pen}\x1b]8;;file:///srv/{word}\x1b\\{word}\x1b]8;;\x1b\\"),
            _ => pen + word,
        }
    };
    let row = |dice: &mut Dice| {
        format!("\x1b[{};{}H{}\x1b[K", 1 + dice.below(24), 1 + dice.below(30), [(); 4].map(|()| word(dice)).join(" "))
    };
    fill(|dice| {
        let title =
            if dice.below(10) == 0 { format!("\x1b]2;{}\x07", dice.pick(&words[..300])) } else { String::new() };
        let rows: String = (0..=dice.below(6)).map(|_| row(dice)).collect();
        format!("\x1b[?2026h\x1b[?25l{title}{rows}\x1b[2 q\x1b[?25h\x1b[?2026l").into()
    })
}

/// A pager or a chat window: text scrolls in a region, and a status row is kept.
pub fn region() -> Vec<u8> {
    let words = latin_words();
    fill(|dice| {
        let lines: String = (0..=dice.below(5)).map(|_| line_of(&words, dice)).collect();
        format!("\x1b[2;22r\x1b[22;1H{lines}\x1b[r\x1b7\x1b[24;60H\x1b[7m{:6}\x1b[m\x1b8", dice.below(1_000_000)).into()
    })
}

/// For a Wyse 60: a form of protected prompts is drawn, and then filled in and cleared, field by field, in protect mode.
pub fn form() -> Vec<u8> {
    let words = latin_words();
    fill(|dice| {
        let mut form = String::from("\x1b+\x1b)");
        for (row, column) in (0..20).flat_map(|row| [(row, 0), (row, 40)]) {
            let place = [row, column].map(|place| char::from(b' ' + place));
            form += &format!("\x1b={}{}{:>12}: ", place[0], place[1], dice.pick(&words));
        }
        form += "\x1b(\x1b&";
        for _ in 0..4 {
            form += "\x1b;";
            form.extend((0..39).map(|_| format!("{} {}\t", dice.pick(&words), dice.pick(&words))));
        }
        form.into()
    })
}
