//! The lines of UW.CFG that load a .TRM file and make it the default.

use super::program;
use crate::cap::Target;
use crate::cap::image::Image;
use crate::entry::Entry;
use crate::{Warning, WarningKind};

/// How much of a name DOS keeps before the dot.
const MAX_STEM: usize = 8;

pub(super) fn lines(entry: &Entry, trm: &[u8], warnings: &mut Vec<Warning>) -> Vec<u8> {
    let mut warn = |message: String| warnings.push(entry.warning(WarningKind::Unconverted, message));
    let is_legal = |ch: &char| ch.is_ascii_alphanumeric() || "-_".contains(*ch);
    let stem: String = entry.name().chars().filter(is_legal).take(MAX_STEM).collect();
    let stem = if stem.is_empty() { "terminal" } else { &stem };
    if stem != entry.name() {
        warn(format!("DOS needs a short file name: save the .TRM as {stem}.trm"));
    }
    // UW/PC 2.03 seeks the name after a header of its own length, which older files fall one byte short of.
    if let Some(old) = Image::read(trm).ok().map(|image| image.target).filter(|&target| target < Target::V1_04) {
        warn(format!(
            "UW/PC 2.03 loads a {old} file but misreads its name, so there `emul=` does not find it: use the target 1.04"
        ));
    }
    format!("terminal=\"c:\\uw\\{stem}.trm\"\r\nemul=\"{}\"\r\n", program::name_in(trm).replace('"', "")).into_bytes()
}
