//! The scenarios of every attached app, on real desktops.
#![cfg(target_os = "linux")]

attach_scenarios::all!(env!("CARGO_BIN_EXE_attach-winit"), &[]);
