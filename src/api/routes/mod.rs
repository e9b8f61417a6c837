//! The handlers, a file for each kind of resource. What several of them need is in the first four files below.

mod endings;
mod exporting;
mod params;
mod saving;

mod capabilities;
mod captures;
mod edits;
mod operation;
mod revisions;
mod sources;
mod terms;
mod tools;
mod warnings;

pub(super) use endings::wrong_method;
pub(super) use terms::__path_export_term;

use super::service::Routes;

/// The routes whose answers `--max-answer-bytes` may refuse.
pub(super) fn reads() -> Routes {
    let groups = [
        sources::reads(),
        terms::routes(),
        capabilities::routes(),
        captures::routes(),
        tools::routes(),
        warnings::routes(),
    ];
    groups.into_iter().fold(Routes::default(), Routes::merge)
}

pub(super) fn others() -> Routes {
    sources::writes().merge(edits::routes()).merge(revisions::routes()).merge(operation::routes())
}

/// Those that need no token even with `--private`.
pub(super) fn public() -> Routes {
    operation::public()
}
