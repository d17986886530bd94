//! A document editor with a window for each file. Try it with `pad a.txt b.txt`.

use std::{fs, io, path::PathBuf, time::Duration};

use apphooks::{
    Alert, App, AppBuilder, BoxError, Command, FileType, Handler, Hooks, Key, Keys, Menu, Route,
    Scene, SceneKind, Setup,
};
use apphooks_egui::{View, ViewSetup, egui};

const SAVE: Command = Command::new("save", "Save").with_keys(Keys::primary('s'));
/// A window for one file. The window that opens at launch has no file yet.
const EDITOR: SceneKind<PathBuf> = SceneKind::new("editor")
    .size(560.0, 400.0)
    .routes(&["open"])
    .menus(&[Menu::new("File", &[&[SAVE], &[Command::CLOSE, Command::QUIT]])]);
/// The text, while it is unsaved.
const DRAFT: Key<Option<String>> = Key::new("draft");

fn pad() -> AppBuilder {
    App::builder("org.example.Pad")
        .file_type(FileType::new("text/plain").with_extension("txt").with_route("open"))
        .route(Route::new("open", "/open/:file"))
        .scene(EDITOR)
        .module(documents)
}

#[expect(clippy::unnecessary_wraps, reason = "it is a module")]
fn documents(setup: &mut Setup) -> Result<(), BoxError> {
    setup.handle(
        Handler::new(SAVE, |scene| report(scene, save(scene)))
            .enabled_when(|scene| draft(scene).is_some()),
    );
    // The close button performs this command too.
    setup.handle(Handler::new(Command::CLOSE, |scene| {
        let scene = scene.clone();
        scene.app().clone().spawn(async move {
            if settle_changes(&scene).await {
                scene.close();
            }
        });
    }));
    setup.on(Hooks::quit_requested, |app, request| {
        let (answer, scenes) = (request.defer(Duration::MAX), app.scenes().list());
        app.spawn(async move {
            for scene in scenes {
                if !settle_changes(&scene).await {
                    return answer.veto();
                }
            }
        });
    });
    Ok(())
}

/// Asks the user about a window's unsaved changes, if any. Returns whether the window may close.
async fn settle_changes(scene: &Scene) -> bool {
    #[derive(Clone, Copy)]
    enum Choice {
        Save,
        Discard,
    }

    if draft(scene).is_none() {
        return true;
    }
    scene.show();
    // If a close is still waiting for an answer, a quit replaces its alert.
    scene.withdraw_alerts();
    let question = Alert::new(format!("Save the changes to {}?", scene.title()))
        .with_message("They are lost if you discard them.")
        .with_button("Save", Choice::Save)
        .with_destructive_button("Discard", Choice::Discard)
        .with_cancel_button("Cancel");
    let settled = match scene.show_alert(question).await {
        Ok(Choice::Save) => save(scene),
        Ok(Choice::Discard) => set_draft(scene, None),
        Err(_) => return false,
    };
    report(scene, settled);
    draft(scene).is_none()
}

fn draft(scene: &Scene) -> Option<String> {
    scene.storage().get_or(DRAFT, None)
}

fn set_draft(scene: &Scene, text: Option<&str>) -> Result<(), BoxError> {
    Ok(scene.storage().set(DRAFT, &text.map(String::from))?)
}

fn path(scene: &Scene) -> Result<PathBuf, BoxError> {
    Ok(scene.value(EDITOR).ok_or("Open a file with: pad FILE")?)
}

fn save(scene: &Scene) -> Result<(), BoxError> {
    if let Some(text) = draft(scene) {
        fs::write(path(scene)?, text)?;
    }
    // Clear the draft only after the write, so that a failed write loses nothing.
    set_draft(scene, None)
}

fn report(scene: &Scene, result: Result<(), BoxError>) {
    if let Err(error) = result {
        scene.show_alert(Alert::notice("That did not work").with_message(error.to_string()));
    }
}

struct Editor {
    scene: Scene,
    text: String,
}

impl Editor {
    fn new(setup: &ViewSetup<Self>) -> Result<Self, BoxError> {
        let (scene, path) = (setup.scene().clone(), path(setup.scene())?);
        scene.set_title(&path.file_name().unwrap_or_default().to_string_lossy());
        let text = match draft(&scene).map_or_else(|| fs::read_to_string(path), Ok) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
            read => read?,
        };
        Ok(Self { scene, text })
    }
}

impl View for Editor {
    fn ui(&mut self, ui: &mut egui::Ui) {
        let Self { scene, text } = self;
        egui::CentralPanel::default().show(ui, |ui| {
            egui::ScrollArea::vertical().show(ui, |ui| {
                if ui.add_sized(ui.available_size(), egui::TextEdit::multiline(text)).changed() {
                    report(scene, set_draft(scene, Some(text)));
                }
            });
        });
    }
}

fn main() -> Result<(), BoxError> {
    tracing_subscriber::fmt::init();
    // A file manager offers the app only once its file type is registered.
    if pad().args()?.iter().any(|arg| arg == "--install") {
        return Ok(pad().install()?);
    }
    Ok(apphooks_egui::run(pad().launch()?, Editor::new)?)
}

#[cfg(test)]
mod tests {
    use apphooks::{QuitReason, Simulator, adapter::UiEvent};

    use super::*;

    /// Opens a new file that holds "old", and types "new" in its place.
    fn edit(device: &mut Simulator, name: &str) -> (PathBuf, Scene) {
        let file = device.folder().join(name);
        fs::write(&file, "old").unwrap();
        device.open(&file);
        set_draft(&device.front_scene(), Some("new")).unwrap();
        (file, device.front_scene())
    }

    #[test]
    fn opening_a_file_again_raises_its_window_whatever_the_path() {
        let mut device = Simulator::new(pad);
        let (_, first) = edit(&mut device, "a b.txt");
        edit(&mut device, "c.txt");
        let folder = device.folder().join("folder");
        fs::create_dir(&folder).unwrap();
        device.launch_with_args(["../a b.txt"], folder);
        assert_eq!((device.windows().len(), device.front_scene()), (2, first));
    }

    #[test]
    fn a_file_that_is_not_there_yet_gets_a_window() {
        let mut device = Simulator::new(pad);
        device.launch_with_args(["new.txt"], "/nowhere");
        assert_eq!(device.front_scene().value(EDITOR), Some("/nowhere/new.txt".into()));
    }

    #[test]
    fn a_draft_survives_a_crash_and_its_keys_save_it() {
        let mut device = Simulator::new(pad);
        let (file, _) = edit(&mut device, "a.txt");
        device.advance(Duration::from_secs(1));
        device.kill();
        device.launch();
        assert_eq!(fs::read_to_string(&file).unwrap(), "old");
        device.press(Keys::primary('s'));
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert!(!device.front_scene().is_enabled(SAVE));
    }

    #[test]
    fn quitting_asks_about_each_changed_file() {
        let mut device = Simulator::new(pad);
        let files = ["a.txt", "b.txt"].map(|name| edit(&mut device, name).0);
        device.quit(QuitReason::User);
        device.answer_alert("Cancel");
        assert!(device.is_running());
        device.quit(QuitReason::User);
        device.answer_alert("Save");
        device.answer_alert("Discard");
        assert!(!device.is_running());
        assert_eq!(files.map(|file| fs::read_to_string(file).unwrap()), ["old", "new"]);
    }

    #[test]
    fn the_close_button_and_the_close_command_both_ask() {
        let mut device = Simulator::new(pad);
        let (_, first) = edit(&mut device, "a.txt");
        let (_, second) = edit(&mut device, "b.txt");
        first.perform(Command::CLOSE);
        device.report(UiEvent::CloseRequested(second.id()));
        device.answer_alert("Discard");
        assert_eq!(device.windows(), [first]);
        assert!(device.alert().is_some());
    }

    #[test]
    fn a_save_that_fails_keeps_the_draft_and_the_app() {
        let mut device = Simulator::new(pad);
        let (file, _) = edit(&mut device, "a.txt");
        fs::remove_file(&file).unwrap();
        fs::create_dir(&file).unwrap();
        device.quit(QuitReason::User);
        device.answer_alert("Save");
        assert_eq!(device.alert().unwrap().title, "That did not work");
        assert_eq!(draft(&device.front_scene()).as_deref(), Some("new"));
    }
}
