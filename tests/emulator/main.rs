//! The assembler, the machine and the converter, through the library's public interface.

mod assembler;
mod corpus;
mod machine;
mod support;
