//! What the queries have in common.

use super::error::Result;

/// Does work that would hold up the runtime.
pub(super) async fn compute<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await?
}

/// A list as one parameter, for `json_each` to read.
pub(super) fn json_list<T: serde::Serialize>(items: impl IntoIterator<Item = T>) -> String {
    serde_json::to_string(&Vec::from_iter(items)).expect("a list of plain values is JSON")
}
