use std::{
    collections::BTreeMap,
    env,
    ffi::{OsStr, OsString},
    fs,
    os::unix::{fs::PermissionsExt, process::CommandExt},
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use rustix::process::{Pid, Signal, kill_process_group};
use tempfile::TempDir;

use crate::{Process, wait_until};

/// A user's session with an empty home. It has no bus and no display until they are started.
///
/// All that it starts, and all that those start, shares one process group, which ends on drop.
#[derive(Debug)]
pub struct Session {
    variables: BTreeMap<&'static str, OsString>,
    pub(crate) services: Vec<Process>,
    leader: Process,
    folder: TempDir,
}

impl Session {
    /// A session with nothing running.
    pub fn new() -> Self {
        let folder = tempfile::Builder::new().prefix("rig").tempdir().unwrap();
        // It ends with its input, so also when this process is killed.
        let leader = Process::spawn(Command::new("cat").stdin(Stdio::piped()).process_group(0));
        let mut session = Self { variables: BTreeMap::new(), services: Vec::new(), leader, folder };
        for (name, folder) in [
            ("HOME", "home"),
            ("XDG_CONFIG_HOME", "home/.config"),
            ("XDG_DATA_HOME", "home/.local/share"),
            ("XDG_STATE_HOME", "home/.local/state"),
            ("XDG_RUNTIME_DIR", "run"),
        ] {
            fs::create_dir_all(session.path(folder)).unwrap();
            session.set(name, session.path(folder));
        }
        let absent = format!("unix:path={}", session.path("no-bus").display());
        session.set("DBUS_SESSION_BUS_ADDRESS", &absent);
        session.set("DBUS_SYSTEM_BUS_ADDRESS", &absent);
        session.set("PATH", env::var_os("PATH").unwrap_or_default());
        session.set("LANG", "C.UTF-8");
        session
    }

    /// Sets a variable for all later commands.
    pub fn set(&mut self, name: &'static str, value: impl Into<OsString>) {
        self.variables.insert(name, value.into());
    }

    /// The value of a variable in the session.
    pub fn get(&self, name: &str) -> &OsStr {
        &self.variables[name]
    }

    /// A path in the session's folder, which holds `home` and `run`.
    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(relative)
    }

    /// Writes a file at a [`path`](Self::path), and makes its folder.
    pub fn write(&self, relative: impl AsRef<Path>, content: &str) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Lets the session bus, which must run, start these services of the system.
    pub fn allow_services(&self, names: &[&str]) {
        for name in names {
            let file = format!("dbus-1/services/{name}.service");
            let service = fs::read_to_string(Path::new("/usr/share").join(&file));
            let service =
                service.unwrap_or_else(|error| panic!("{name} is not installed: {error}"));
            self.write(format!("home/.local/share/{file}"), &service);
        }
        let bus = ["--session", "org.freedesktop.DBus", "/"];
        self.call(bus, "org.freedesktop.DBus.ReloadConfig", &[]).unwrap();
    }

    /// Waits until this name is on the session bus.
    pub fn wait_for_name(&self, name: &str) {
        self.run("gdbus", &["wait", "--session", "--timeout", "60", name]);
    }

    /// A command that runs in the session.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .env_clear()
            .envs(&self.variables)
            .current_dir(self.path("home"))
            .stdin(Stdio::null());
        command.process_group(self.leader.id().try_into().unwrap());
        command
    }

    /// Starts a program in the session.
    #[track_caller]
    pub fn spawn(&self, program: impl AsRef<OsStr>, args: &[&str]) -> Process {
        Process::spawn(self.command(program).args(args))
    }

    /// Runs a program, and returns its output.
    ///
    /// # Errors
    /// Returns its error output if it failed.
    #[track_caller]
    pub fn try_run(&self, program: impl AsRef<OsStr>, args: &[&str]) -> Result<String, String> {
        let program = program.as_ref();
        let output = self.command(program).args(args).output();
        let output =
            output.unwrap_or_else(|error| panic!("cannot run {}: {error}", program.display()));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
        if output.status.success() {
            Ok(text(&output.stdout))
        } else {
            Err(text(&output.stderr) + &text(&output.stdout))
        }
    }

    /// Runs a program that must succeed, and returns its output.
    #[track_caller]
    pub fn run(&self, program: impl AsRef<OsStr>, args: &[&str]) -> String {
        match self.try_run(&program, args) {
            Ok(output) => output,
            Err(errors) => panic!("{} {args:?} failed: {errors}", program.as_ref().display()),
        }
    }

    /// Checks that another user cannot reach `socket`, then opens all doors to it, sends `request` as
    /// that user, and returns the first byte of the answer as Python writes it. Only root can do this.
    #[track_caller]
    pub fn knock_as_another_user(&self, socket: &Path, request: &str) -> String {
        let send = "import socket, sys\n\
            s = socket.socket(socket.AF_UNIX)\n\
            s.connect(sys.argv[1])\n\
            try: s.sendall(sys.argv[2].encode())\n\
            except ConnectionError: pass\n\
            try: print(s.recv(1))\n\
            except ConnectionError: print(b'')";
        let nobody = ["--reuid=65534", "--regid=65534", "--clear-groups"];
        let python = ["/usr/bin/python3", "-Ic", send, socket.to_str().unwrap(), request];
        let attempt = || self.try_run("setpriv", &[&nobody[..], &python].concat());
        assert!(attempt().unwrap_err().contains("PermissionError"));

        for door in socket.ancestors().take_while(|door| door.starts_with(self.path(""))) {
            fs::set_permissions(door, fs::Permissions::from_mode(0o777)).unwrap();
        }
        attempt().unwrap()
    }

    /// Starts a program that runs until the session ends.
    pub fn start_service(&mut self, program: impl AsRef<OsStr>, args: &[&str]) {
        self.services.push(Process::spawn(self.command(program).args(args).stderr(Stdio::null())));
    }

    /// Starts the session bus. It starts only services that are installed in the session's home.
    ///
    /// Those services write their output to the returned process's.
    pub fn start_session_bus(&mut self) -> Process {
        self.start_session_bus_denying(&[])
    }

    /// The same, with a bus that refuses these methods of its own, as a sandbox may.
    pub fn start_session_bus_denying(&mut self, methods: &[&str]) -> Process {
        let deny = |method| {
            format!(
                r#"<deny send_destination="org.freedesktop.DBus" send_interface="org.freedesktop.DBus" send_member="{method}"/>"#
            )
        };
        let denied = Vec::from_iter(methods.iter().map(deny)).concat();
        let services = self.path("home/.local/share/dbus-1/services");
        self.start_bus(
            "DBUS_SESSION_BUS_ADDRESS",
            "session",
            &format!(
                r#"<servicedir>{}</servicedir><policy context="mandatory">{denied}</policy>"#,
                services.display()
            ),
        )
    }

    /// Starts a bus that stands in for the system bus.
    pub fn start_system_bus(&mut self) {
        let bus = self.start_bus("DBUS_SYSTEM_BUS_ADDRESS", "system", "");
        self.services.push(bus);
    }

    /// Starts one of python-dbusmock's services on the system bus, and waits for its `name`.
    pub fn start_mock(&mut self, template: &str, name: &str) {
        self.start_service(
            "/usr/bin/python3",
            &["-m", "dbusmock", "--system", "--template", template],
        );
        self.run("gdbus", &["wait", "--system", "--timeout", "60", name]);
        // It takes the name before it loads the template, and answers only after that.
        self.run("gdbus", &["introspect", "--system", "-d", name, "-o", "/"]);
    }

    /// Starts one of the services in `stand_in.py` on the session bus.
    pub fn start_stand_in(&self, args: &[&str]) -> Process {
        let service =
            self.spawn("/usr/bin/python3", &[&["-c", include_str!("stand_in.py")], args].concat());
        service.expect("ready");
        service
    }

    /// Makes a script the default app for these types, and returns the file to which it adds a
    /// line for each start: its activation token, a space, and its argument.
    pub fn install_viewer(&self, types: &[&str]) -> PathBuf {
        let (script, log) = (self.path("viewer"), self.path("viewer.log"));
        let line = r#"printf '%s %s\n' "${XDG_ACTIVATION_TOKEN:-$DESKTOP_STARTUP_ID}" "$1""#;
        fs::write(&script, format!("{line} >>{}\n", log.display())).unwrap();
        let (folder, script) = (self.path("home/.local/share/applications"), script.display());
        let entry = format!(
            "[Desktop Entry]\nType=Application\nName=Viewer\nExec=/bin/sh {script} %u\n\
             StartupNotify=true\nMimeType={};\n",
            types.join(";")
        );
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("viewer.desktop"), entry).unwrap();
        self.run("update-desktop-database", &[folder.to_str().unwrap()]);
        self.run("xdg-mime", &[&["default", "viewer.desktop"], types].concat());
        fs::write(&log, "").unwrap();
        log
    }

    /// Calls a method with `gdbus`. `bus` is `--session` or `--system`.
    ///
    /// # Errors
    /// Returns the message of a call that failed.
    #[track_caller]
    pub fn call(
        &self,
        [bus, name, path]: [&str; 3],
        method: &str,
        args: &[&str],
    ) -> Result<String, String> {
        self.try_run(
            "gdbus",
            &[&["call", bus, "-d", name, "-o", path, "-m", method, "--"], args].concat(),
        )
    }

    /// The process that owns a name on the session bus.
    pub fn owner_of(&self, name: &str) -> Option<u32> {
        let bus = ["--session", "org.freedesktop.DBus", "/"];
        let reply =
            self.call(bus, "org.freedesktop.DBus.GetConnectionUnixProcessID", &[name]).ok()?;
        reply.strip_prefix("(uint32 ")?.strip_suffix(",)")?.parse().ok()
    }

    /// Signals the process that owns a name on the session bus, and waits for the name to be free.
    #[track_caller]
    pub fn end_owner_of(&self, name: &str, signal: Signal) {
        let owner = self.owner_of(name).unwrap_or_else(|| panic!("nobody owns {name}"));
        rustix::process::kill_process(Pid::from_raw(owner.try_into().unwrap()).unwrap(), signal)
            .unwrap();
        wait_until("the process to end", || {
            let status = fs::read_to_string(format!("/proc/{owner}/status"));
            self.owner_of(name).is_none()
                && status.map_or(true, |status| status.contains("State:\tZ"))
        });
    }

    fn start_bus(&mut self, variable: &'static str, name: &str, extra: &str) -> Process {
        let config = self.path(format!("{name}.conf"));
        let address = format!("unix:path={}", self.path(format!("run/{name}")).display());
        let policy = r#"<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>"#;
        let text = format!(
            r#"<busconfig><type>session</type><listen>{address}</listen>{extra}<policy context="default">{policy}</policy></busconfig>"#
        );
        fs::write(&config, text).unwrap();
        self.set(variable, address);
        let mut daemon = self.command("dbus-daemon");
        let bus = Process::spawn(
            daemon
                .args(["--nofork", "--print-address", "--config-file"])
                .arg(config)
                .stderr(Stdio::null()),
        );
        bus.line().expect("the bus did not start");
        bus
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // Wine's services leave the group, and outlive a server that is ended in another way.
        if self.variables.contains_key("WINEPREFIX") {
            self.try_run("wineserver", &["--kill"]).ok();
        }
        // An X server that is killed outright leaves its lock file behind.
        for service in self.services.iter_mut().rev() {
            // Openbox can miss a signal that comes just as it goes to sleep.
            wait_until("a service to end", || {
                let is_running = service.status().is_none();
                if is_running {
                    service.signal(Signal::TERM);
                }
                !is_running
            });
        }
        let group = Pid::from_raw(self.leader.id().try_into().unwrap()).unwrap();
        kill_process_group(group, Signal::KILL).ok();
    }
}
