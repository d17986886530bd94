//! The scenarios of every attached app, on real desktops.
#![cfg(target_os = "linux")]

mod glow {
    attach_scenarios::all!(env!("CARGO_BIN_EXE_attach-eframe"), &["--glow"]);
}

#[cfg(feature = "wgpu")]
mod wgpu {
    attach_scenarios::all!(env!("CARGO_BIN_EXE_attach-eframe"), &[]);
}
