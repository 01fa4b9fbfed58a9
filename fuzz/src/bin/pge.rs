#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| pge_fuzz::read(data, Some(pge::formats::Format::Pge)));
