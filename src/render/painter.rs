//! Keeps a modern terminal showing a machine's screen, by sending it only what has changed.
//!
//! All that is sent is made here from the cells, so no byte of the host's reaches that terminal as a control. It is
//! text, cursor addresses, SGR, erasing, scrolling, row sizes, modes 5 and 25, the title and the bell.

use std::ops::Range;

use super::palette::Theme;
use super::sgr;
use crate::screen::pen::Pen;
use crate::screen::{Line, Packed, RowSize, Screen};
use crate::vm::Machine;

/// Up to this many unchanged cells are written again, since to move past them takes as many bytes.
const SHORT_GAP: usize = 6;

/// The modern terminal, as what was painted so far has left it. The status rows stand below the text.
pub(crate) struct Painter {
    rows: Vec<Painted>,
    cols: usize,
    theme: Theme,
    /// The screen's column at the window's left edge.
    left: usize,
    pencil: Pencil,
    is_cursor_shown: bool,
    is_reversed: bool,
    title: String,
    bells: u64,
    /// What the rows are to become. They are kept only to spare an allocation a frame.
    wanted_stamps: Vec<Option<u64>>,
    wanted_cells: Vec<Packed>,
    /// How many rows and cells were looked at, in all.
    pub work: u64,
}

#[derive(Clone, Default)]
struct Painted {
    /// That of the screen's row which it shows; `None` if it shows none, and is blank.
    stamp: Option<u64>,
    size: RowSize,
    /// Without the plain blanks at the end.
    cells: Vec<Packed>,
}

/// Where and how the terminal would write next.
#[derive(Default)]
struct Pencil {
    /// `None` when terminals differ on it, as they do after the last column is written.
    place: Option<(usize, usize)>,
    pen: Pen,
}

impl Painter {
    /// For a window of this size that is blank, in its default style, and shows its cursor.
    pub fn new(rows: usize, cols: usize, theme: Theme) -> Self {
        Self {
            rows: vec![Painted::default(); rows],
            cols,
            theme,
            left: 0,
            pencil: Pencil { place: Some((0, 0)), pen: 0 },
            is_cursor_shown: true,
            is_reversed: false,
            title: String::new(),
            bells: 0,
            wanted_stamps: Vec::new(),
            wanted_cells: Vec::new(),
            work: 0,
        }
    }

    /// Takes the window to be as [`new`](Self::new) does again. Bells that have rung do not ring again.
    pub fn renew(&mut self) {
        *self = Self { bells: self.bells, ..Self::new(self.rows.len(), self.cols, self.theme) };
    }

    /// The window's rows and columns.
    pub fn size(&self) -> (usize, usize) {
        (self.rows.len(), self.cols)
    }

    /// Clears the window, which now has this size, so that the next [`paint`](Self::paint) draws it whole.
    pub fn start_over(&mut self, rows: usize, cols: usize, out: &mut String) {
        out.push_str("\x1b[0m\x1b[H\x1b[2J");
        (self.rows, self.cols) = (vec![Painted::default(); rows], cols);
        self.pencil = Pencil { place: Some((0, 0)), pen: 0 };
    }

    /// Appends what brings the window up to date, if anything. `top` and `left` are the cell at its top left corner.
    pub fn paint(&mut self, machine: &Machine, (top, left): (usize, usize), out: &mut String) {
        let screen = machine.screen();
        if std::mem::replace(&mut self.left, left) != left {
            self.start_over(self.rows.len(), self.cols, out);
        }
        let line = |row: usize| {
            let status = || Some(screen.status_rows().nth(top + row - screen.rows())?.1);
            screen.row(top + row).or_else(status)
        };
        self.wanted_stamps.clear();
        self.wanted_stamps.extend((0..self.rows.len()).map(|row| line(row).map(Line::stamp)));
        self.work += self.rows.len() as u64;

        let mut next = 0;
        while let Some(changed) = self.next_changed_rows(next) {
            self.follow_scroll(changed.clone(), out);
            for row in changed.clone() {
                if self.has_changed(row) {
                    self.paint_row(screen, row, line(row), out);
                }
            }
            next = changed.end;
        }
        self.paint_cursor(screen, top, out);
        self.paint_window(machine, out);
    }

    fn has_changed(&self, row: usize) -> bool {
        self.rows[row].stamp != self.wanted_stamps[row]
    }

    fn next_changed_rows(&self, from: usize) -> Option<Range<usize>> {
        let start = (from..self.rows.len()).find(|&row| self.has_changed(row))?;
        Some(start..(start..self.rows.len()).find(|&row| !self.has_changed(row)).unwrap_or(self.rows.len()))
    }

    /// Scrolls these rows if some of them have moved among the others. One that is found tells how far.
    fn follow_scroll(&mut self, rows: Range<usize>, out: &mut String) {
        let (first, last) = (rows.start, rows.end - 1);
        let came_from = |row: usize| {
            let stamp = self.wanted_stamps[row]?;
            Some((rows.clone().find(|&old| self.rows[old].stamp == Some(stamp))?, row))
        };
        let Some((from, to)) = [first, last, first.midpoint(last)].into_iter().find_map(came_from) else { return };
        let (distance, is_region) = (from.abs_diff(to), rows.len() < self.rows.len());
        self.pencil.take_plain_pen(out);
        if is_region {
            push_sequence(out, first + 1, last + 1, 'r');
            self.pencil.place = None;
        }
        let rows = &mut self.rows[rows];
        let (edge, step, new_rows) = if to < from {
            rows.rotate_left(distance);
            (last, "\n", rows.len() - distance..rows.len())
        } else {
            rows.rotate_right(distance);
            (first, "\x1bM", 0..distance)
        };
        self.pencil.go(edge, 0, out);
        for row in &mut rows[new_rows] {
            out.push_str(step);
            (row.stamp, row.size) = (None, RowSize::Single);
            row.cells.clear();
        }
        if is_region {
            out.push_str("\x1b[r");
            self.pencil.place = None;
        }
    }

    fn paint_row(&mut self, screen: &Screen, row: usize, line: Option<Line>, out: &mut String) {
        let Self { pencil, wanted_cells: wanted, .. } = self;
        let (painted, size) = (&mut self.rows[row], line.map_or(RowSize::Single, Line::size));
        painted.stamp = line.map(Line::stamp);
        if painted.size != size {
            pencil.erase_from(row, 0, out);
            out.push_str(size_sequence(size));
            painted.size = size;
            painted.cells.clear();
        }
        let scale = if size == RowSize::Single { 1 } else { 2 };
        let width = (self.cols / scale).max(1);
        wanted.clear();
        if let Some(line) = line {
            visible_cells(screen, line, self.left / scale..self.left / scale + width, wanted);
        }
        self.work += (wanted.len() + painted.cells.len()) as u64;

        let differs = |col: &usize| wanted[*col] != painted.cells.get(*col).copied().unwrap_or(Packed::BLANK);
        let mut next = 0;
        while let Some(first) = (next..wanted.len()).find(differs) {
            next = first + 1;
            while let Some(another) = (next..wanted.len().min(next + SHORT_GAP + 1)).rfind(differs) {
                next = another + 1;
            }
            let first = first - usize::from(wanted[first].is_tail());
            next += usize::from(wanted.get(next).is_some_and(|cell| cell.is_tail()));
            pencil.go(row, first, out);
            pencil.write(screen, self.theme, &wanted[first..next], out);
            pencil.place = (next < width).then_some((row, next));
        }
        if painted.cells.len() > wanted.len() {
            pencil.erase_from(row, wanted.len(), out);
        }
        std::mem::swap(&mut painted.cells, wanted);
    }

    fn paint_cursor(&mut self, screen: &Screen, top: usize, out: &mut String) {
        let cursor = screen.cursor();
        let row = cursor.row.checked_sub(top).filter(|&row| row < self.rows.len());
        let col = cursor.col.min(screen.cols() - 1).checked_sub(self.left).filter(|&col| col < self.cols);
        let place = row.zip(col);
        if let Some((row, col)) = place {
            self.pencil.go(row, col, out);
        }
        let is_shown = cursor.visible && place.is_some();
        if std::mem::replace(&mut self.is_cursor_shown, is_shown) != is_shown {
            out.push_str(if is_shown { "\x1b[?25h" } else { "\x1b[?25l" });
        }
    }

    fn paint_window(&mut self, machine: &Machine, out: &mut String) {
        let is_reversed = machine.screen().is_reversed();
        if std::mem::replace(&mut self.is_reversed, is_reversed) != is_reversed {
            out.push_str(if is_reversed { "\x1b[?5h" } else { "\x1b[?5l" });
        }
        let title = machine.title();
        self.work += title.len() as u64;
        if self.title != title {
            out.extend(["\x1b]2;", &title, "\x07"]);
            self.title = title;
        }
        if std::mem::replace(&mut self.bells, machine.bells()) != machine.bells() {
            out.push('\x07');
        }
    }
}

impl Pencil {
    fn go(&mut self, row: usize, col: usize, out: &mut String) {
        match self.place.replace((row, col)) {
            Some(place) if place == (row, col) => {}
            Some((same_row, _)) if (same_row, 0) == (row, col) => out.push('\r'),
            _ => push_sequence(out, row + 1, col + 1, 'H'),
        }
    }

    /// Terminals differ on whether erased and new rows take the pen's background.
    fn take_plain_pen(&mut self, out: &mut String) {
        if std::mem::take(&mut self.pen) != 0 {
            out.push_str("\x1b[0m");
        }
    }

    fn erase_from(&mut self, row: usize, col: usize, out: &mut String) {
        self.go(row, col, out);
        self.take_plain_pen(out);
        out.push_str("\x1b[K");
    }

    fn write(&mut self, screen: &Screen, theme: Theme, cells: &[Packed], out: &mut String) {
        for &packed in cells.iter().filter(|cell| !cell.is_tail()) {
            if std::mem::replace(&mut self.pen, packed.pen) != packed.pen {
                sgr::select(theme.restyle(screen.unpack(0, packed).style), out);
            }
            let cell = screen.unpack(0, packed);
            out.push(cell.ch);
            if !cell.combining.is_empty() {
                out.push_str(cell.combining);
            }
        }
    }
}

/// The cells in these columns, less the plain blanks at the end. A wide character that an edge cuts is a blank.
fn visible_cells(screen: &Screen, line: Line, columns: Range<usize>, cells: &mut Vec<Packed>) {
    // `for_each` compiles to one loop, and `extend` to a call for each cell.
    line.packed().take(line.extent().min(columns.end)).skip(columns.start).for_each(|cell| cells.push(cell));
    if let Some(first) = cells.first_mut().filter(|first| first.is_tail()) {
        *first = Packed::BLANK;
    }
    cells.pop_if(|last| !last.is_tail() && screen.unpack(0, *last).width > 1);
    while cells.pop_if(|last| *last == Packed::BLANK).is_some() {}
}

fn size_sequence(size: RowSize) -> &'static str {
    match size {
        RowSize::TopHalf => "\x1b#3",
        RowSize::BottomHalf => "\x1b#4",
        RowSize::Single => "\x1b#5",
        RowSize::Wide => "\x1b#6",
    }
}

fn push_sequence(out: &mut String, first: usize, second: usize, last: char) {
    out.push_str("\x1b[");
    sgr::push_number(out, first);
    out.push(';');
    sgr::push_number(out, second);
    out.push(last);
}
