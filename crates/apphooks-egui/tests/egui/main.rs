//! The adapter without a window, and the plain one of the examples with one.
#![cfg(test)]

#[cfg(target_os = "linux")]
mod desktop;
mod navigator;
mod screens;
