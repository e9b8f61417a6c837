//! The rows of one screenful. To scroll, they change their order and no cell moves.

use std::ops::{Index, IndexMut};

use super::charset::Choice;
use super::pen::Pen;
use super::row::Row;

/// What DEC's "save cursor" saves.
#[derive(Clone, Copy, Default)]
pub(super) struct Saved {
    pub x: usize,
    pub y: usize,
    pub wrap_pending: bool,
    pub pen: Pen,
    pub charsets: Choice,
    pub origin_mode: bool,
}

#[derive(Default)]
pub(super) struct Page {
    rows: Vec<Row>,
    /// The place in `rows` of each row, from the top down.
    order: Vec<u16>,
    /// The column and row of `savexy`.
    pub position: (usize, usize),
    pub saved: Option<Saved>,
}

impl Page {
    #[inline]
    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn get(&self, y: usize) -> Option<&Row> {
        (y < self.len()).then(|| &self[y])
    }

    /// In no order.
    pub fn all(&mut self) -> impl Iterator<Item = &mut Row> {
        self.rows.iter_mut()
    }

    pub fn blank(&mut self) {
        self.all().for_each(|row| row.renew(0));
    }

    /// Takes a row out and puts it back in another place.
    #[inline(always)]
    pub fn move_row(&mut self, from: usize, to: usize) {
        let moved = self.order[from];
        if from < to {
            self.order.copy_within(from + 1..to + 1, from);
        } else {
            self.order.copy_within(to..from, to + 1);
        }
        self.order[to] = moved;
    }

    /// Cuts or adds at the bottom and at the right. `made` counts the rows ever made, which gives each its own stamps.
    pub fn resize(&mut self, rows: usize, cols: usize, made: &mut u64) {
        let resized = |y| {
            *made += 1;
            let mut row = Row::new(cols, *made);
            self.get(y).inspect(|old| row.copy_start_of(old));
            row
        };
        self.rows = (0..rows).map(resized).collect();
        self.order = (0..rows as u16).collect();
    }
}

impl Index<usize> for Page {
    type Output = Row;

    #[inline(always)]
    fn index(&self, y: usize) -> &Row {
        &self.rows[usize::from(self.order[y])]
    }
}

/// Whoever gets a row this way is taken to change it.
impl IndexMut<usize> for Page {
    #[inline(always)]
    fn index_mut(&mut self, y: usize) -> &mut Row {
        let row = &mut self.rows[usize::from(self.order[y])];
        row.stamp += 1;
        row
    }
}
