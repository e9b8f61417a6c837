//! The service as its users meet it: the real binary, on a real SQLite file, over loopback.
#![cfg(all(feature = "server", unix))]

mod access;
mod backup;
mod captures;
mod conditional;
mod curl;
mod durability;
mod edits;
mod harness;
mod inheritance;
mod limits;
mod load;
mod operation;
mod sources;
mod terms;
mod tools;
mod upgrade;
mod warnings;
