//! The assembler, the machine and the converter, through the library's public interface.

mod assembler;
mod captures;
mod conversion;
mod corpus;
mod families;
#[path = "../sweep/judge.rs"]
mod judge;
mod machine;
mod peer;
mod screens;
mod support;
mod uwpc;
mod warnings;
