//! The adapter without a window, and the plain one of the examples with one.
#![cfg(test)]

mod navigator;
#[cfg(target_os = "linux")]
mod plain_winit;
mod screens;
