//! The fuzz target `plans`. Its checks are the function of that name in `src/fuzzing.rs`.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mergefix::fuzzing::plans(input));
