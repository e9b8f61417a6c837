//! The text that has left the screen, for transcripts.

use std::ops::Range;

use super::Screen;

/// Text that nobody takes uses up the run's work once it is this long.
const MOST_BYTES: usize = 32 << 20;
const WORK_PER_BYTE: u64 = 16;

#[derive(Default)]
pub(super) struct History {
    text: String,
    /// How many rows at the top of the main screen were recorded when the alternate screen covered them.
    recorded: usize,
    /// Whether a row that wrapped and the next make one line.
    joins: bool,
}

impl Screen {
    pub(crate) fn keep_history(&mut self, joins: bool) {
        self.history = Some(History { joins, ..History::default() });
    }

    pub(crate) fn take_history(&mut self) -> String {
        self.history.as_mut().map(|history| std::mem::take(&mut history.text)).unwrap_or_default()
    }

    fn record(&mut self, rows: Range<usize>) {
        for row in rows {
            let runs_on = self.page[row].is_wrapped && self.history.as_ref().is_some_and(|history| history.joins);
            let line = self.row(row).map(|row| if runs_on { row.written_text() } else { row.text() + "\n" });
            self.work += WORK_PER_BYTE * (self.page[row].used() as u64 + 1);
            match &mut self.history {
                Some(history) if history.text.len() < MOST_BYTES => history.text.extend(line),
                _ => self.work = self.work.max(u64::MAX / 2),
            }
        }
    }

    /// Replaces the count of the rows shown that are in the history already.
    fn update_recorded(&mut self, update: impl FnOnce(usize) -> usize) -> Option<usize> {
        let recorded = &mut self.history.as_mut().filter(|_| self.aside.is_none())?.recorded;
        Some(if self.on_alternate { 0 } else { std::mem::replace(recorded, update(*recorded)) })
    }

    pub(super) fn record_departing_row(&mut self, row: usize) {
        let recorded = self.update_recorded(|recorded| recorded - usize::from(row < recorded));
        if recorded.is_some_and(|recorded| row >= recorded) {
            self.record(row..row + 1);
        }
    }

    /// Records the screen down to its last row of text.
    pub(crate) fn record_page(&mut self) {
        if let Some(first) = self.update_recorded(|_| 0) {
            let last = (first..self.rows()).rfind(|&row| !self.line(row).is_empty());
            self.work += self.page.all().map(|row| WORK_PER_BYTE * row.used() as u64).sum::<u64>();
            self.record(first..last.map_or(0, |last| last + 1));
            // The row after the last text may be blank, though that text wrapped into it.
            if let Some(history) = &mut self.history
                && last.is_some()
                && !history.text.ends_with('\n')
            {
                history.text.push('\n');
            }
        }
    }

    /// Keeps the transcript in order: the rows above the cursor came before whatever the alternate screen shows.
    pub(super) fn record_before_switch(&mut self) {
        let row = self.y;
        if self.on_alternate {
            self.record_page();
        } else if let Some(first) = self.update_recorded(|recorded| recorded.max(row)) {
            self.record(first..row);
        }
    }
}
