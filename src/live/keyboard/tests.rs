use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::*;
use crate::convert::convert;
use crate::corpus;
use crate::vm::{Config, Machine, Program};

fn key(name: &str) -> Input {
    Input::Key(name.parse().unwrap())
}

fn decode(bytes: &[u8]) -> Vec<Input> {
    Decoder::new(0x7f).decode(bytes, Instant::now())
}

#[test]
fn the_keys_of_outer_terminals_are_read_as_their_entries_name_them() {
    let common = "kcuu1=Up kcub1=Left kpp=PageUp knp=PageDown kich1=Insert kdch1=Delete kf1=F1 kf5=F5 kf12=F12";
    let modern = "khome=Home kend=End kf13=Shift+F1 kf15=Shift+F3 kf24=Shift+F12 kf25=Ctrl+F1 kf49=Alt+F1";
    for (outer, own) in [
        ("xterm", modern),
        ("tmux", modern),
        ("konsole", modern),
        ("vte", modern),
        ("xterm", "kLFT=Shift+Left kRIT5=Ctrl+Right kDC3=Alt+Delete kcbt=Shift+Tab kbeg=Keypad5"),
        ("linux", "khome=Home kend=End kb2=Keypad5 kf13=F13 kf15=F15 kf16=F16 kf17=F17 kf20=F20"),
        ("rxvt", "khome=Home kLFT=Shift+Left kUP5=Ctrl+Up kDC=Shift+Delete kEND5=Ctrl+End kHOM6=Ctrl+Shift+Home"),
    ] {
        let entry = corpus::find(outer).unwrap();
        for (cap, name) in common.split(' ').chain(own.split(' ')).filter_map(|pair| pair.split_once('=')) {
            assert_eq!(decode(entry.string(cap).expect(cap)), [key(name)], "{outer} {cap}");
        }
    }
}

#[test]
fn escape_waits_for_nothing_and_the_start_of_a_sequence_only_briefly() {
    assert_eq!(decode(b"\x1b"), [key("Escape")]);
    assert_eq!(decode(b"\x1b\x1b[A\x1bx"), [key("Escape"), key("Up"), key("Escape"), Input::Typed('x')]);
    assert_eq!(decode(b"\x1bOh"), [key("Escape"), Input::Typed('O'), Input::Typed('h')]);

    let (mut decoder, start) = (Decoder::new(0x7f), Instant::now());
    assert_eq!(decoder.decode(b"\x1b[1;", start), []);
    assert_eq!(decoder.decode(b"2P\x1bO", start), [key("Shift+F1")]);
    assert_eq!(decoder.decode(b"", start + Duration::from_millis(10)), []);
    assert_eq!(decoder.decode(b"", decoder.deadline().unwrap()), [key("Escape"), Input::Typed('O')]);
    assert_eq!(decoder.deadline(), None);
}

#[test]
fn a_paste_is_text_wherever_it_is_cut_and_ends_even_if_its_end_is_lost() {
    let paste = "\x1b[200~é\x1b[A\x1d\x1b[201~".as_bytes();
    let inputs: Vec<_> = [Input::PasteStart]
        .into_iter()
        .chain("é\x1b[A\x1d".chars().map(Input::Pasted))
        .chain([Input::PasteEnd])
        .collect();
    for cut in 2..paste.len() {
        let (mut decoder, now) = (Decoder::new(0x7f), Instant::now());
        assert_eq!([decoder.decode(&paste[..cut], now), decoder.decode(&paste[cut..], now)].concat(), inputs, "{cut}");
    }
    let mut decoder = Decoder::new(0x7f);
    decoder.decode(PASTE_START, Instant::now());
    assert_eq!(decoder.decode(b"", decoder.deadline().unwrap()), [Input::PasteEnd]);
}

#[test]
fn flags_name_keys_loosely_and_spell_any_byte() {
    let remap: Remap = r"shift-CTRL-page up=\E^@=À\377".parse().unwrap();
    assert_eq!((&*remap.key.to_string(), &*remap.bytes), ("Ctrl+Shift+Page Up", &b"\x1b\0=\xc3\x80\xff"[..]));
    assert_eq!("^a".parse(), Ok(Chord('\x01')));
    assert!("Ctrl+[".parse::<Chord>().is_err());
}

#[test]
fn every_built_in_terminal_sends_the_keys_in_its_entry() {
    let named = [("kcuu1", "Up"), ("kcud1", "Down"), ("kcub1", "Left"), ("kcuf1", "Right"), ("khome", "Home")];
    let more = [("kbs", "Backspace"), ("kdch1", "Delete"), ("kcbt", "Shift+Tab"), ("kF3", "Shift+F3")];
    let function_keys = [("kf1", "F1"), ("kf10", "F10"), ("kf12", "F12"), ("kf14", "F14")];
    let keys = [&named[..], &more, &function_keys].concat();
    let keys: Vec<(_, Key)> = keys.into_iter().map(|(cap, name)| (cap, name.parse().unwrap())).collect();
    for entry in corpus::entries() {
        let program = Program::load(&convert(&entry, Default::default()).trm).unwrap();
        let mut machine = Machine::new(&program, &Config::default()).unwrap();
        machine.feed(&entry.template("smkx").unwrap_or_default().expand(&[])).unwrap();
        let layout = Layout { entry: &entry, remaps: &[], machine: &machine };
        for &(cap, key) in &keys {
            let is_plain = |string: &&[u8]| !string.is_empty() && !string.contains(&0x80) && !string.contains(&b'$');
            if let Some(string) = entry.string(cap).filter(is_plain) {
                assert_eq!(layout.press(key), string, "{} {cap}", entry.name());
            }
        }
    }
}

proptest! {
    #[test]
    fn no_input_is_held_for_ever(text in "(\x1b\\[|\x1bO|\x1b\\[200~|[0-9;:<?]{1,3}|[@-~$]|\\PC){0,20}") {
        let mut decoder = Decoder::new(0x7f);
        decoder.decode(text.as_bytes(), Instant::now());
        if let Some(deadline) = decoder.deadline() {
            decoder.decode(b"", deadline);
        }
        prop_assert_eq!(decoder.decode(b"\x1d", Instant::now()), [Input::Typed('\x1d')]);
    }
}
