//! Any number of cursor moves, as one.

use super::Screen;

/// More than any screen's size, and small enough to double.
const FAR: i16 = i16::MAX / 2;

/// A move along one axis that stops at two limits. Two in a row are again such a move.
#[derive(Clone, Copy, Debug)]
struct Slide {
    by: i16,
    least: i16,
    most: i16,
}

impl Slide {
    const NONE: Self = Self { by: 0, least: 0, most: FAR };

    const fn to(place: i16) -> Self {
        Self { by: 0, least: place, most: place }
    }

    fn within(size: usize, by: i32) -> Self {
        Self { by: by.clamp((-FAR).into(), FAR.into()) as i16, least: 0, most: size as i16 - 1 }
    }

    fn then(self, next: Self) -> Self {
        let [least, most] = [self.least, self.most].map(|limit| next.apply(limit as usize) as i16);
        Self { by: (self.by + next.by).clamp(-FAR, FAR), least, most }
    }

    #[inline]
    fn apply(self, place: usize) -> usize {
        (place as isize + isize::from(self.by)).max(self.least.into()).min(self.most.into()) as usize
    }
}

/// Moves on a screen of a certain size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    across: Slide,
    down: Slide,
    /// Whether it ends on a certain row, which origin mode counts from the top of the region.
    names_row: bool,
}

impl Motion {
    pub const NONE: Self = Self { across: Slide::NONE, down: Slide::NONE, names_row: false };
    pub const RETURN: Self = Self { across: Slide::to(0), ..Self::NONE };

    /// None if the result would depend on the region in a way that one motion cannot hold.
    pub fn then(self, next: Self) -> Option<Self> {
        (!self.names_row || next.names_row || next.down.by == 0).then(|| Self {
            across: self.across.then(next.across),
            down: self.down.then(next.down),
            names_row: self.names_row || next.names_row,
        })
    }
}

impl Screen {
    /// Goes nowhere if the place is off the screen.
    pub(crate) fn motion_to(&self, x: i16, y: i16) -> Motion {
        if (x as usize) < self.cols && (y as usize) < self.rows() {
            Motion { across: Slide::to(x), down: Slide::to(y), names_row: true }
        } else {
            Motion::NONE
        }
    }

    /// Stops at the edges, and starts from [`Self::column`].
    pub(crate) fn motion_by(&self, right: i32, down: i32) -> Motion {
        let settle = if self.quirks.uwpc_2_03 { Slide::NONE } else { Slide::within(self.cols, 0) };
        let across = settle.then(Slide::within(self.cols, right));
        Motion { across, down: Slide::within(self.rows(), down), names_row: false }
    }

    #[inline]
    pub(crate) fn travel(&mut self, motion: &Motion) {
        self.x = motion.across.apply(self.x);
        self.y = motion.down.apply(self.y);
        if self.origin_mode & motion.names_row {
            self.y = (self.y + self.top).min(self.bottom);
        }
    }
}
