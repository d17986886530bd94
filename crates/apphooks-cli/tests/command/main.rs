//! The command as a real process, with `echo` as the app.

#![cfg(test)]
#![cfg(target_os = "linux")]

mod push;

use std::path::PathBuf;

const APPHOOKS: &str = env!("CARGO_BIN_EXE_apphooks");
const ID: &str = "org.apphooks.Echo";

fn echo() -> PathBuf {
    rig::example("echo")
}
