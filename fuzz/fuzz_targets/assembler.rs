#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| termcapd_fuzz::assembler(bytes));
