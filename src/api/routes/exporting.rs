//! From a stored terminal or a request's body to a file, or to a program that can run.

use axum::response::Response;

use super::params::Pick;
use crate::api::answer;
use crate::api::jobs::Job;
use crate::api::problem::{Problem, Result};
use crate::batch;
use crate::format::{Format, Source, WriteOptions};
use crate::store::{self, Loaded};
use crate::vm::Program;

/// Reads and resolves a source that comes with a request. One whose format holds no name takes the one picked.
pub(super) async fn read_unstored(job: &Job, body: &[u8], pick: &Pick, format: Option<Format>) -> Result<Source> {
    let source = store::read(pick.term.as_deref().unwrap_or_default(), body, format, job.limits().max_source_bytes)?;
    Ok(job.store().resolve(source).await?)
}

/// A terminal as a file, with what the format could not hold.
pub(super) async fn export(job: &Job, terminal: &Loaded, format: Format, options: WriteOptions) -> Result<Response> {
    let export = terminal.write(format, options).map_err(Problem::unusable)?;
    let file = job.bytes(format.media_type(), &export.bytes).await?;
    // An emulator's warnings are in the feed.
    let file = if matches!(format, Format::Cap | Format::Trm) { file } else { answer::warn(file, &export.warnings) };
    Ok(answer::inline(file, &batch::file_name(terminal.entry.name(), format)))
}

/// The very .TRM that a download of the terminal gives, ready to run.
pub(super) fn program(terminal: &Loaded, options: WriteOptions) -> Result<Program> {
    Ok(Program::load(&terminal.write(Format::Trm, options).map_err(Problem::unusable)?.bytes)?)
}
