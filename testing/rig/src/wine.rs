//! Windows programs, in a Wine prefix of a session's own.

use std::{
    env,
    ffi::OsStr,
    fs,
    path::Path,
    process::{Command, Stdio},
};

use crate::Session;

impl Session {
    /// Makes a prefix, and keeps its server running for as long as the session.
    pub fn start_wine(&mut self) {
        fs::create_dir(self.path("wine")).unwrap();
        self.set("WINEPREFIX", self.path("wine"));
        self.set("WINEDLLOVERRIDES", "mscoree=;mshtml=;winemenubuilder.exe=");
        self.set("WINEDEBUG", "-all");
        // The first call of Debian's `wineserver` picks a temporary folder for the prefix's socket.
        // Two first calls at once pick one each and never meet, so this one runs alone.
        // `TMPDIR` stays unset, as Debian 13's server aborts with it.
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

    /// Copies a program that `scripts/wine` has built into `C:\My apps`.
    pub fn install_for_windows(&self, built: &str) {
        let folder = env::var_os("WINDOWS_BUILD").expect("run scripts/wine");
        let (built, apps) = (Path::new(&folder).join(built), self.path("wine/drive_c/My apps"));
        fs::create_dir_all(&apps).unwrap();
        fs::copy(&built, apps.join(built.file_name().unwrap())).unwrap();
    }

    /// A command that runs a Windows program.
    pub fn wine(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.command("wine");
        command.arg(program);
        command
    }
}
