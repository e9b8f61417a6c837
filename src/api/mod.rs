//! The HTTP service: thin handlers over the core and the store.
//!
//! A request goes from its connection ([`server`]) through the cache ([`front`]) and the [`router`] to a handler in
//! [`routes`], which reads the body ([`intake`]), does the work off the runtime ([`jobs`]) and writes the result
//! ([`answer`], [`problem`]). What the handlers share is the [`service`].
//!
//! Whatever waits for a client is counted against a [`budget`], and whatever is large is touched only by a job.

mod access;
mod answer;
mod budget;
mod cache;
mod coding;
mod conditional;
mod extract;
mod front;
mod identifier;
mod intake;
mod jobs;
mod limits;
mod line_ends;
mod memory;
mod metrics;
mod openapi;
mod problem;
mod router;
mod routes;
mod schema;
mod server;
mod service;
mod spool;
mod unsent;

pub(crate) use access::{Access, Writes};
pub(crate) use limits::{DepthArg, Limits};
pub(crate) use memory::fit_address_space;
pub(crate) use server::serve;
pub(crate) use service::Service;
