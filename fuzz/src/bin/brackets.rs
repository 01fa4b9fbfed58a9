#![no_main]

use libfuzzer_sys::Corpus;

// No format is named, so that GAP's lists compete with the others.
libfuzzer_sys::fuzz_target!(|data: &[u8]| -> Corpus {
    if !data.iter().skip(1).any(|byte| b"[({<|".contains(byte)) {
        return Corpus::Reject;
    }
    pge_fuzz::read(data, None);
    Corpus::Keep
});
