//! What is known before any entry is read: what each capability promises, and what real terminals obey. It is all tables.

pub(super) mod action;
pub(super) mod families;
pub(super) mod line_drawing;
pub(super) mod looks;
pub(super) mod meaning;
pub(super) mod standard;
pub(super) mod table;
pub(super) mod uwpc;
pub(super) mod value;
