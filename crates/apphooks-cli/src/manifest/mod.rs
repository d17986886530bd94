//! `apphooks manifest`.

mod apple;
mod dioxus;
mod installers;
mod linux;
mod merge;
mod msix;
mod program;
mod reg;

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::Context;
use apphooks_core::packaging::web;
use serde_json::json;

use crate::output::{GOOD, NOTE, Output, plain};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The app's program, built for this machine. It runs as far as `launch`
    program: PathBuf,
    /// The folder to write to
    #[arg(long, short, default_value = "packaging")]
    out: PathBuf,
    /// Also add the keys to this Info.plist, XML or binary, in place
    #[arg(long, value_name = "PLIST")]
    merge: Option<PathBuf>,
    /// The system that the merged file is for [default: macOS and iOS]
    #[arg(long, requires = "merge")]
    system: Option<apple::System>,
    /// Add the entitlement and the background mode for Apple's push
    #[arg(long, value_name = "ENVIRONMENT")]
    push: Option<apple::PushEnvironment>,
    /// Give an MSIX package a task that can start the app at login
    #[arg(long, value_name = "HOW")]
    login: Option<msix::Login>,
    /// The Apple team, which apple-app-site-association names
    #[arg(long)]
    team_id: Option<String>,
    /// Where the program will be on Linux [default: in /usr/bin]
    #[arg(long, value_name = "PATH")]
    linux_path: Option<String>,
    /// Where the program will be on Windows [default: in Program Files]
    #[arg(long, value_name = "PATH")]
    windows_path: Option<String>,
}

pub(crate) fn run(args: &Args, output: Output) -> anyhow::Result<()> {
    let export = program::declaration(&args.program)?;
    let app = export.manifest()?;
    let (id, file) = (app.id(), args.program.file_name().unwrap_or_default().to_string_lossy());
    let name = file.trim_end_matches(".exe");
    let on_linux = args.linux_path.clone().unwrap_or_else(|| format!("/usr/bin/{name}"));
    let on_windows =
        args.windows_path.clone().unwrap_or_else(|| format!(r"C:\Program Files\{name}\{name}.exe"));
    let info = |system| apple::info(&app, &export, name, args.push, system);
    let note = |text: &str| {
        _ = output.say(&json!({"note": text}), format_args!("{NOTE}Note:{NOTE:#} {}", plain(text)))
    };
    let wrote = |path: &Path| {
        output.say(
            &json!({"wrote": path.to_string_lossy()}),
            format_args!("{GOOD}Wrote{GOOD:#} {}", path.display()),
        );
    };

    if let Some(path) = &args.merge {
        let notes = merge::into_file(path, &info(args.system))
            .with_context(|| format!("cannot merge into {}", path.display()))?;
        wrote(path);
        for text in notes {
            note(&text);
        }
    }
    let association =
        args.team_id.as_ref().map(|team| apple::site_association(&app, &export, team));
    let has_hosts = apple::associated_hosts(&app).next().is_some();
    if association.is_none() && has_hosts {
        note("apple-app-site-association needs your team; pass --team-id");
    }
    let entitlements = |key| apple::xml(&apple::entitlements(&app, args.push, key)).map(Some);
    let dioxus = dioxus::config(&app, &info(Some(apple::System::Ios)), args.push)?;
    let mut files = vec![
        (format!("windows/{id}.reg"), Some(reg::file(&app, &on_windows))),
        ("apple/Info.plist".into(), Some(apple::xml(&info(None))?)),
        ("apple/Dioxus.toml".into(), Some(dioxus.into_bytes())),
        ("apple/macos.entitlements".into(), entitlements("com.apple.developer.aps-environment")?),
        ("apple/ios.entitlements".into(), entitlements("aps-environment")?),
        ("web/apple-app-site-association".into(), association.filter(|_| has_hosts)),
        ("web/manifest.webmanifest".into(), Some(format!("{:#}\n", web::manifest(&app)).into())),
        (format!("web/{}", web::WORKER_FILE), Some(apphooks::__WORKER_SCRIPT.into())),
    ];
    for (system, folder) in apple::System::ALL {
        files.push((format!("apple/{folder}/Info.plist"), Some(apple::xml(&info(Some(system)))?)));
    }
    let program = format!("{name}.exe");
    let texts = linux::files(&app, name, &on_linux).into_iter().chain([
        ("windows/apphooks.nsh".into(), Some(installers::nsis(&app, &program))),
        ("windows/apphooks.wxs".into(), Some(installers::wix(&app, &program))),
        ("windows/msix-extensions.xml".into(), Some(msix::extensions(&app, &program, args.login))),
    ]);
    let files = texts.map(|(name, text)| (name, text.map(String::into_bytes))).chain(files);
    for (path, bytes) in files.filter_map(|(name, bytes)| Some((args.out.join(name), bytes?))) {
        // Do not overwrite the merged file, which also has the user's own keys.
        if args.merge.as_ref().is_some_and(|merged| is_same_file(merged, &path)) {
            continue;
        }
        let written =
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, bytes));
        written.with_context(|| format!("cannot write {}", path.display()))?;
        wrote(&path);
    }
    Ok(())
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}
