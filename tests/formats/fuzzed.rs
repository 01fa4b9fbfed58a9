//! Inputs that the fuzzer found.
