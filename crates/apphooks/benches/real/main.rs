//! Figures that need real processes, a real clock or a real disk. `scripts/bench` builds `echo`.

#[cfg(target_os = "linux")]
mod in_app;
#[cfg(target_os = "linux")]
mod ledger;
#[cfg(target_os = "linux")]
mod processes;

fn main() {
    #[cfg(target_os = "linux")]
    match std::env::var(in_app::VARIABLE) {
        Ok(part) => in_app::play(&part),
        Err(_) => processes::measure_all(),
    }
}
