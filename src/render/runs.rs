//! A screen's rows, and their cells gathered into runs of one style.

use super::palette::Theme;
use crate::screen::{Line, RowSize, Screen, StatusRow, Style};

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

pub(super) fn text_rows(screen: &Screen) -> impl Iterator<Item = Line<'_>> {
    (0..screen.rows()).filter_map(|row| screen.row(row))
}

/// The status rows above the text, and those below it.
pub(super) fn status_rows(screen: &Screen) -> [Vec<Line<'_>>; 2] {
    let side = |is_above| screen.status_rows().filter(move |(row, _)| (*row == StatusRow::Message) == is_above);
    [true, false].map(|is_above| side(is_above).map(|(_, line)| line).collect())
}

/// How many times as wide as usual a row's characters are.
pub(super) fn scale(line: Line) -> usize {
    if line.size() == RowSize::Single { 1 } else { 2 }
}

/// The longest runs that have one style, once `restyle` has been applied.
pub(super) fn by_style(line: Line, restyle: impl Fn(Style) -> Style) -> Vec<Run> {
    gather(line, usize::MAX, restyle, false)
}

/// The same for a picture that is `cols` wide. A character that may come from another font is a run by itself, to be
/// put in its place.
pub(super) fn for_drawing(line: Line, cols: usize, theme: Theme) -> Vec<Run> {
    gather(line, (cols / scale(line)).max(1), |style| theme.restyle(style), true)
}

/// Blanks in the default style at the end of the row are left out.
fn gather(line: Line, cols: usize, restyle: impl Fn(Style) -> Style, isolate_irregular: bool) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for cell in line.cells().take_while(|cell| cell.col < cols) {
        let style = restyle(cell.style);
        let is_regular = cell.combining.is_empty() && is_in_every_font(cell.ch);
        let continues = |run: &Run| run.style == style && (!isolate_irregular || run.is_regular && is_regular);
        if !runs.last().is_some_and(continues) {
            runs.push(Run { col: cell.col, width: 0, text: String::new(), style, is_regular });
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
