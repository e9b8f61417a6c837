//! The assembler, the machine and the converter, through the library's public interface.

mod assembler;
mod captures;
mod conversion;
mod corpus;
#[path = "../sweep/judge.rs"]
mod judge;
mod machine;
mod peer;
mod support;
mod warnings;
