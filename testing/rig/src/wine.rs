//! Windows programs, in a Wine prefix of a session's own.

use std::{
    ffi::OsStr,
    fs,
    process::{Command, Stdio},
};

use crate::Session;

/// Wine 8 lacks this library, which Rust's standard library imports.
const RANDOM_SHIM: &str = "#include <windows.h>\n\
    BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);\n\
    __declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {\n\
      return SystemFunction036(buffer, (ULONG)length);\n\
    }\n";

impl Session {
    /// Makes a prefix, and keeps its server running for as long as the session.
    pub fn start_wine(&mut self) {
        fs::create_dir(self.path("wine")).unwrap();
        self.set("WINEPREFIX", self.path("wine"));
        self.set("WINEDLLOVERRIDES", "mscoree=;mshtml=;winemenubuilder.exe=");
        self.set("WINEDEBUG", "-all");
        // The first call of Debian's `wineserver` picks a temporary folder for the prefix's socket.
        // Two first calls at once pick one each and never meet, so this one runs alone.
        self.set("TMPDIR", self.path("run"));
        assert!(!self.wine_server_runs());
        self.start_service("wineserver", &["--foreground", "--persistent"]);
        crate::wait_until("Wine's server", || self.wine_server_runs());
        // Its services would keep a pipe for its output open.
        let mut boot = self.wine("wineboot");
        assert!(
            boot.arg("--init")
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .unwrap()
                .success()
        );
        self.compile_for_windows(
            RANDOM_SHIM,
            "wine/drive_c/windows/system32/bcryptprimitives.dll",
            &["-shared"],
        );
    }

    fn wine_server_runs(&self) -> bool {
        self.try_run("wineserver", &["--kill=0"]).is_ok()
    }

    /// Compiles C to a file of this session.
    pub fn compile_for_windows(&self, source: &str, target: &str, flags: &[&str]) {
        fs::write(self.path("home/source.c"), source).unwrap();
        let target = self.path(target);
        let files = ["source.c", "-o", target.to_str().unwrap()];
        self.run("x86_64-w64-mingw32-gcc", &[&files, flags].concat());
    }

    /// A command that runs a Windows program.
    pub fn wine(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.command("wine");
        command.arg(program);
        command
    }
}
