//! Captures of real programs and of ncurses, through the generated emulators.

use termcapd::cap::Target;
use termcapd::vm::{Config, Cookies, Encoding, Model};

use crate::support::{emulator, fixture, lines, read, run, stems};

/// Each `PROGRAM.TERM.bin` must show `PROGRAM.txt`, which is libvterm's screen for the same session under xterm.
#[test]
fn vim_less_and_dialog_look_the_same_on_every_terminal() {
    for stem in stems("apps", ".bin") {
        let (app, term) = stem.split_once('.').unwrap();
        let capture = read(&format!("apps/{stem}.bin"));
        let mut config = Config::default();
        config.encoding = if str::from_utf8(&capture).is_ok() { Encoding::Utf8 } else { Encoding::EightBit };
        config.cookies = Cookies::None;
        let machine = run(&emulator(term, Target::default()), &config, capture);
        let expected = String::from_utf8(read(&format!("apps/{app}.txt"))).unwrap();
        assert_eq!(lines(&machine), expected.lines().collect::<Vec<_>>(), "{stem}");
    }
}

/// Each `TERM.SCENE.SEED.bin` is what ncurses sent, and the `.json` beside it is what it believes it drew.
#[test]
fn the_scenes_that_ncurses_drew_replay() {
    for stem in stems("scenes", ".bin") {
        let [term, scene, _seed] = stem.split('.').collect::<Vec<_>>()[..] else { panic!("{stem}") };
        let on_the_pc = [(Model::Uwpc, Target::V1_04), (Model::Uwpc, Target::V1_01), (Model::Full, Target::V1_01)];
        for (model, target) in on_the_pc.into_iter().filter(|_| scene == "text").chain([(Model::Full, Target::V1_04)]) {
            let verdict = crate::judge::replay(&emulator(term, target), model, &fixture(&format!("scenes/{stem}.bin")));
            assert_eq!(verdict, Ok(()), "{stem} on {model:?} for {target}");
        }
    }
}
