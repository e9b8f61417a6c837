//! A row of cells, gathered into runs of one style.

use crate::screen::{Screen, Style};

/// Neighbouring cells of one style.
pub(super) struct Run {
    pub col: usize,
    /// In cells.
    pub width: usize,
    pub text: String,
    pub style: Style,
    /// Whether any monospaced font draws each of its characters one cell wide.
    pub is_regular: bool,
}

/// The longest runs of one style.
pub(super) fn by_style(screen: &Screen, row: usize) -> Vec<Run> {
    gather(screen, row, false)
}

/// The same, but a character that may come from another font is a run by itself, to be put in its place.
pub(super) fn for_drawing(screen: &Screen, row: usize) -> Vec<Run> {
    gather(screen, row, true)
}

/// Blanks in the default style at the end of the row are left out.
fn gather(screen: &Screen, row: usize, isolate_irregular: bool) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for cell in screen.cells(row) {
        let is_regular = cell.combining.is_empty() && is_in_every_font(cell.ch);
        let continues = |run: &Run| run.style == cell.style && (!isolate_irregular || run.is_regular && is_regular);
        if !runs.last().is_some_and(continues) {
            runs.push(Run { col: cell.col, width: 0, text: String::new(), style: cell.style, is_regular });
        }
        if let Some(run) = runs.last_mut() {
            run.width += usize::from(cell.width);
            run.is_regular &= is_regular;
            run.text.push(cell.ch);
            run.text.push_str(cell.combining);
        }
    }
    if let Some(last) = runs.last_mut().filter(|run| run.style == Style::default()) {
        let kept = last.text.trim_end_matches(' ').len();
        last.width -= last.text.len() - kept;
        last.text.truncate(kept);
    }
    runs.pop_if(|run| run.text.is_empty());
    runs
}

/// Latin, Greek, Cyrillic and the usual box-drawing characters.
fn is_in_every_font(ch: char) -> bool {
    matches!(ch, ' '..='\u{17f}' | 'Ά'..='ώ' | 'Ѐ'..='џ' | '═'..='╬') || "─│┌┐└┘├┤┬┴┼▀▄█░▒▓".contains(ch)
}
