//! `echo`, built for Windows, under Wine. `scripts/wine` builds it and runs this.
//!
//! A prefix takes long to make, so one test goes through all steps in it.

use std::{collections::BTreeSet, fs, path::PathBuf, process::Stdio};

use rig::{Process, Session, Signal, wait_for, wait_until};
use serde_json::Value;

const ECHO: &str = r"C:\My apps\echo.exe";
const CLASSES: &str = r"HKCU\Software\Classes";

struct Windows(Session);

#[test]
#[ignore = "needs a build for Windows; run scripts/wine"]
fn echo_works_under_wine() {
    let mut session = Session::new();
    session.start_display();
    session.start_wine();
    session.compile_for_windows(
        include_str!("wine_probe.c"),
        "wine/drive_c/probe.exe",
        &["-municode"],
    );
    session.install_for_windows("examples/echo.exe");
    session.install_for_windows("apphooks.exe");

    let windows = Windows(session);
    windows.twenty_launches_give_one_instance_and_twenty_links();
    windows.only_this_user_can_open_the_pipe();
    windows.links_and_files_arrive_through_the_registry();
    windows.a_scheme_of_an_earlier_declaration_is_removed();
    windows.a_task_of_the_jump_list_and_the_command_reach_the_app();
    windows.no_flag_counts_after_a_link();
    windows.what_is_missing_is_an_error();
    windows.a_schedule_survives_a_kill();
    windows.the_start_at_login_and_the_tray_work();
    windows.the_systems_messages_arrive();
}

impl Windows {
    fn spawn(&self, program: &str, args: &[&str]) -> Process {
        Process::spawn(self.0.wine(program).args(args))
    }

    #[track_caller]
    fn run(&self, program: &str, args: &[&str]) {
        assert!(
            self.0.wine(program).args(args).stdout(Stdio::null()).status().unwrap().success(),
            "{args:?}"
        );
    }

    fn start(&self) -> Process {
        let echo = self.spawn(ECHO, &[]);
        echo.expect("launched");
        echo
    }

    fn quit(&self, mut echo: Process) {
        self.run(ECHO, &["echo://quit"]);
        echo.skip_to("terminating");
        assert!(echo.wait().success());
    }

    fn state(&self, name: &str) -> PathBuf {
        let users = fs::read_dir(self.0.path("wine/drive_c/users")).unwrap();
        let mut folders =
            users.map(|user| user.unwrap().path().join("AppData/Local/org.apphooks.Echo/state"));
        folders.find(|folder| folder.exists()).unwrap().join(name)
    }

    fn twenty_launches_give_one_instance_and_twenty_links(&self) {
        let links: BTreeSet<_> = (0..20).map(|number| format!("echo://link/{number}")).collect();
        let mut copies: Vec<_> = links.iter().map(|link| self.spawn(ECHO, &[link])).collect();
        wait_until("all but one to exit", || {
            copies.retain_mut(|copy| {
                copy.status().inspect(|status| assert!(status.success())).is_none()
            });
            copies.len() == 1
        });
        let first = copies.remove(0);
        first.expect("launched");
        let opened = links.iter().map(|_| first.expect("open")["url"].as_str().unwrap().to_owned());
        assert_eq!(opened.collect::<BTreeSet<_>>(), links);
        self.quit(first);
    }

    fn the_start_at_login_and_the_tray_work(&self) {
        const CURRENT: &str = r"HKCU\Software\Microsoft\Windows\CurrentVersion";
        let echo = self.start();
        let is_enabled = |link| {
            self.run(ECHO, &[link]);
            echo.skip_to("login")["enabled"] == true
        };
        assert!(!is_enabled("echo://login") && is_enabled("echo://login?start=on"));
        let values = self.spawn("reg", &["query", &format!(r"{CURRENT}\Run")]);
        let command = format!("\"{ECHO}\" --apphooks-login --apphooks-service");
        assert!(std::iter::from_fn(|| values.line()).any(|line| line.contains(&command)));
        // The user turns it off in the Task Manager.
        let switches = format!(r"{CURRENT}\Explorer\StartupApproved\Run");
        self.run("reg", &["add", &switches, "/v", crate::ID, "/t", "REG_BINARY", "/d", "03", "/f"]);
        assert!(!is_enabled("echo://login") && is_enabled("echo://login?start=on"));
        assert!(!is_enabled("echo://login?start=off"));

        self.run(ECHO, &["echo://tray"]);
        while echo.skip_to("tray")["shown"] != true {}
        self.quit(echo);
    }

    fn only_this_user_can_open_the_pipe(&self) {
        let echo = self.start();
        let pipe =
            format!(r"\\.\pipe\apphooks-{}", fs::read_to_string(self.state("socket")).unwrap());
        let access = self.spawn(r"C:\probe.exe", &["access", &pipe]).line().unwrap();
        assert!(access.matches('(').count() == 1 && access.contains(";S-1-5-21-"), "{access}");
        self.quit(echo);
    }

    fn links_and_files_arrive_through_the_registry(&self) {
        self.run(ECHO, &["--install"]);
        // Windows shows the user's classes in this root by itself, and Wine does not.
        self.run("reg", &["copy", r"HKCU\Software\Classes\echo", r"HKCR\echo", "/s", "/f"]);
        // The shell gives the app no output of ours, so a cold link shows in what the app stores.
        self.run("start", &["echo://notify?id=cold&title=Cold&after=9999"]);
        self.wait_for_pending("cold");
        self.run("start", &["echo://notify?id=warm&title=Warm&after=9999"]);
        self.wait_for_pending("warm");
        self.run(ECHO, &["echo://quit"]);
        wait_until("the app to quit", || !self.state("socket").exists());

        let echo = self.start();
        self.run("start", &["echo://a"]);
        let link = echo.skip_to("open");
        assert_eq!(
            (link["url"].as_str().unwrap().trim_end_matches('/'), &link["cold"]),
            ("echo://a", &Value::Bool(false))
        );
        self.run(ECHO, &["--apphooks-open", r"C:\My apps\ä.echo"]);
        assert_eq!(echo.expect("open")["url"], "file:///C:/My%20apps/%C3%A4.echo");
        // The app opens a link in the app that has its scheme, which is itself.
        self.run(ECHO, &["echo://open?link=echo://round/trip"]);
        echo.expect("open");
        assert_eq!(echo.expect("open")["url"], "echo://round/trip");
        self.run(ECHO, &["echo://open?link=nope:a"]);
        assert!(echo.skip_to("error")["message"].as_str().unwrap().starts_with("no app opens"));

        let has_key = |key| self.has_key(key);
        let keys = ["echo", "org.apphooks.Echo.File", r"AppUserModelId\org.apphooks.Echo"];
        assert_eq!(keys.map(has_key), [true; 3]);
        self.run(ECHO, &["--uninstall"]);
        assert_eq!(keys.map(has_key), [false; 3]);
        self.quit(echo);
    }

    fn has_key(&self, class: &str) -> bool {
        self.0.try_run("wine", &["reg", "query", &format!(r"{CLASSES}\{class}")]).is_ok()
    }

    fn a_scheme_of_an_earlier_declaration_is_removed(&self) {
        self.run(ECHO, &["--install"]);
        let [echo, old, taken] = ["echo", "old", "taken"].map(|it| format!(r"{CLASSES}\{it}"));
        self.run("reg", &["copy", &echo, &old, "/s", "/f"]);
        self.run("reg", &["copy", &echo, &taken, "/s", "/f"]);
        let command = format!(r"{taken}\shell\open\command");
        self.run("reg", &["add", &command, "/ve", "/d", "other.exe", "/f"]);
        self.run(ECHO, &["--install"]);
        assert_eq!(["echo", "old", "taken"].map(|key| self.has_key(key)), [true, false, true]);

        let listed = ["reg", "query", r"HKCU\Software\RegisteredApplications", "/v", crate::ID];
        assert!(self.0.run("wine", &listed).contains(r"org.apphooks.Echo.Url\Capabilities"));
        assert!(self.has_key(r"org.apphooks.Echo.Url\Capabilities\URLAssociations"));
        self.run(ECHO, &["--uninstall"]);
        assert!(self.0.try_run("wine", &listed).is_err());
    }

    fn a_task_of_the_jump_list_and_the_command_reach_the_app(&self) {
        const APPHOOKS: &str = r"C:\My apps\apphooks.exe";
        let echo = self.start();
        self.run(ECHO, &["--apphooks-shortcut=hello"]);
        assert_eq!(echo.expect("shortcut")["id"], "hello");
        self.run(APPHOOKS, &["send", crate::ID, "memory-warning"]);
        echo.expect("memory_warning");
        assert!(self.0.run("wine", &[APPHOOKS, "inspect", crate::ID]).contains("notify"));
        self.quit(echo);
    }

    fn no_flag_counts_after_a_link(&self) {
        let echo =
            self.spawn(ECHO, &["--apphooks-link", "echo://a", "--uninstall", r"C:\secret.echo"]);
        echo.expect("launched");
        assert_eq!(echo.expect("open")["url"], r"echo://a --uninstall C:\secret.echo");
        self.quit(echo);
    }

    fn what_is_missing_is_an_error(&self) {
        let echo = self.start();
        let too_long = format!("echo://notify?id={}&category=ask&after=99", "i".repeat(2000));
        for (link, cause) in [
            (&*too_long, "too long for a toast"),
            ("echo://notify?id=a&title=A", "no toast API"),
            ("echo://push/register", "unsupported"),
        ] {
            self.run(ECHO, &[link]);
            let error = echo.skip_to("error");
            assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
        }
        self.quit(echo);
    }

    fn a_schedule_survives_a_kill(&self) {
        let mut echo = self.start();
        self.run(ECHO, &["echo://notify?id=kept&title=Kept&after=9999"]);
        self.wait_for_pending("kept");
        echo.signal(Signal::KILL);
        echo.wait();

        let echo = self.spawn(ECHO, &["echo://remove?id=cold"]);
        assert_eq!(echo.expect("launched")["previous_run"], "unclean");
        self.quit(echo);
        // The new run has written this, from what it had read.
        assert_eq!(self.pending(), ["warm", "kept"]);
    }

    fn the_systems_messages_arrive(&self) {
        let mut echo = self.start();
        let send = |message, parameter| self.run(r"C:\probe.exe", &["send", message, parameter]);
        let messages = [
            ("0x218", "0x4", "sleep"),
            ("0x218", "0x12", "wake"),
            ("0x2b1", "7", "locked"),
            ("0x2b1", "8", "unlocked"),
            ("0x1e", "0", "time_change"),
        ];
        for (message, parameter, event) in messages {
            send(message, parameter);
            echo.expect(event);
        }
        send("0x16", "1");
        assert_eq!(echo.expect("terminating")["reason"], "sessionend");
        assert!(echo.wait().success());
    }

    fn pending(&self) -> Vec<String> {
        let saved = fs::read(self.state("notifications.json")).unwrap_or_default();
        let saved: Value = serde_json::from_slice(&saved).unwrap_or_default();
        let entries = saved["pending"].as_array().into_iter().flatten();
        entries.map(|entry| entry["notification"]["id"].as_str().unwrap().into()).collect()
    }

    #[track_caller]
    fn wait_for_pending(&self, id: &str) {
        wait_for("the schedule to be saved", || {
            self.pending().into_iter().find(|other| other == id)
        });
    }
}
