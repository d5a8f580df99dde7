//! `horntype.toml` is read, or refused with a place in it.
#![no_main]

use horntype_fuzz::{assert_within, scratch};
use horntype_project::{Config, Error};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = scratch(Config::FILE_NAME);
    std::fs::write(&file, bytes).unwrap();
    if let Err(Error::Config(error)) = Config::read(&file) {
        assert_within(error.source_file.text(), error.span);
        assert!(error.to_string().contains(Config::FILE_NAME));
    }
});
