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

fn lines_of(words: &[String]) -> Vec<u8> {
    fill(|dice| ((0..dice.below(17)).map(|_| &**dice.pick(words)).collect::<Vec<_>>().join(" ") + "\r\n").into())
}

/// Lines of words, as `cat` prints them.
pub fn plain() -> Vec<u8> {
    lines_of(&latin_words())
}

/// The same, with a third of the words accented, Greek, Cyrillic or wide.
pub fn unicode() -> Vec<u8> {
    let others = BEYOND_ASCII.split(' ').cycle().take(144).map(String::from);
    lines_of(&latin_words().into_iter().take(300).chain(others).collect::<Vec<_>>())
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
