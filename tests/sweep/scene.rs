//! Has the real ncurses library draw scenes for the built-in terminals. Needs a C compiler and libncurses-dev.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use termcapd::cap::Target;
use termcapd::entry::Entry;
use termcapd::format::{self, Format};

pub const SCENES: [&str; 3] = ["text", "edit", "style"];
const SOURCE: &str = include_str!("scene.c");
/// The program's status when the terminal cannot show the scene.
const NOT_APPLICABLE: i32 = 3;

/// A folder that holds the drawing program, the entries that it reads and all that it has drawn.
pub struct Studio(PathBuf);

impl Studio {
    pub fn open() -> Self {
        let mut hasher = DefaultHasher::new();
        (SOURCE, termcapd::corpus::TEXT).hash(&mut hasher);
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("scenes-{:x}", hasher.finish()));
        if !folder.join("scene").exists() {
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join("scene.c"), SOURCE).unwrap();
            let arguments = ["-O1", "-o", "scene", "scene.c", "-lncurses", "-ltinfo", "-lpthread", "-lutil"];
            let status = Command::new("cc").args(arguments).current_dir(&folder).status();
            assert!(status.is_ok_and(|status| status.success()), "cannot build scene.c: install libncurses-dev");
        }
        Self(folder)
    }

    /// The file of bytes that ncurses sent. Beside it, ending in `.json`, is the screen that it believes they drew.
    pub fn draw(&self, entry: &Entry, scene: &str, seed: u32) -> Option<PathBuf> {
        let name = entry.name();
        let capture = self.0.join(format!("{name}.{scene}.{seed}.bin"));
        let expected = capture.with_extension("json");
        if !expected.exists() {
            let compiled = self.0.join(&name[..1]).join(name);
            fs::create_dir_all(compiled.parent().unwrap()).unwrap();
            fs::write(compiled, format::write(entry, Format::Bin, Target::default()).bytes).unwrap();
            let mut command = Command::new(self.0.join("scene"));
            command.args([name, scene, &seed.to_string()]).arg(&capture).env_clear().env("TERMINFO", &self.0);
            let output = command.output().unwrap();
            assert!(matches!(output.status.code(), Some(0 | NOT_APPLICABLE)), "{name}: {output:?}");
            fs::write(&expected, output.stdout).unwrap();
        }
        (expected.metadata().unwrap().len() > 0).then_some(capture)
    }
}
