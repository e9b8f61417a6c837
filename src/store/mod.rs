//! The SQLite store.
//!
//! Users' data is the uploaded bytes and the revisions of their edits. All else is derived, in the transaction of the
//! write that changes it. A read is therefore one query, and opening a database reads no source unless another release
//! made the derived tables.
//!
//! Each row of this table uses only what comes before it.
//!
//! | Modules | Job |
//! |---|---|
//! | [`file`], [`handle`], [`document`] | The connections, the write lock, and an entry as JSON |
//! | [`contents`], [`ancestry`] | What a source says, and its parents in other sources |
//! | [`identity`], [`listing`] | Which warnings keep their ids; converting what changed, within a source's bound |
//! | [`rows`], [`derivation`] | Storing resolved terminals; finding all that a change reaches |
//! | [`terms`], [`search`], [`feed`] | Reads |
//! | [`sources`], [`edits`], [`backup`], [`opening`] | Writes |

mod ancestry;
pub(crate) mod backup;
pub(crate) mod blocking;
mod contents;
mod derivation;
mod document;
mod edits;
mod error;
mod feed;
mod file;
mod handle;
mod identity;
mod listing;
mod opening;
mod rows;
mod search;
mod sources;
mod support;
mod terms;

pub(crate) use contents::{BUILTIN, LOCAL, read};
pub(crate) use document::{Document, Patch};
pub(crate) use edits::{Action, Revision};
pub(crate) use error::Error;
pub(crate) use feed::{Effects, FeedWarning, Filter, Order, Summary};
pub(crate) use file::default_path;
pub(crate) use handle::{Store, Write};
pub(crate) use opening::Depth;
pub(crate) use search::{Found, Search};
pub(crate) use sources::{SourceInfo, Stored, Upload, check_not_reserved};
pub(crate) use terms::{Loaded, Place, Term};
