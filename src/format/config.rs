//! The lines of UW.CFG that load a .TRM file and make it the default.

use super::program;
use crate::cap::Target;
use crate::cap::image::Image;
use crate::entry::Entry;
use crate::{Warning, WarningKind};

/// How much of a name DOS keeps before the dot.
const MAX_STEM: usize = 8;

const OLD_FILE: &str = "UW/PC 2.03 misreads the name in this .TRM, so emul= fails: use target 1.04";

pub(super) fn lines(entry: &Entry, trm: &[u8], warnings: &mut Vec<Warning>) -> Vec<u8> {
    let is_legal = |ch: &char| ch.is_ascii_alphanumeric() || "-_".contains(*ch);
    let stem: String = entry.name().chars().filter(is_legal).take(MAX_STEM).collect();
    let stem = if stem.is_empty() { "terminal" } else { &stem };
    if stem != entry.name() {
        warnings.push(entry.remark(format!("DOS needs a short file name: save the .TRM as {stem}.trm")));
    }
    // UW/PC 2.03 seeks the name after a header of its own length, which older files fall one byte short of.
    let is_old = Image::read(trm).is_ok_and(|image| image.target < Target::V1_04);
    let caveat = if is_old { format!("# {OLD_FILE}\r\n") } else { String::new() };
    if is_old {
        warnings.push(entry.warning(WarningKind::Unconverted, OLD_FILE));
    }
    format!("{caveat}terminal=\"c:\\uw\\{stem}.trm\"\r\nemul=\"{}\"\r\n", program::name_in(trm).replace('"', ""))
        .into_bytes()
}
