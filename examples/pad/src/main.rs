//! A document editor with a window for each file. Try it with `pad a.txt b.txt`.

use std::{fs, io, path::PathBuf, time::Duration};

use apphooks::{
    App, AppBuilder, BoxError, Command, FileType, Handler, Hooks, Key, Keys, Menu, Notification,
    Route, Scene, SceneKind, Setup,
};
use apphooks_egui::{View, ViewSetup, egui};

const SAVE: Command = Command::new("save", "Save").with_keys(Keys::primary('s'));
/// The window that opens at launch has no file yet.
const EDITOR: SceneKind<PathBuf> = SceneKind::new("editor")
    .size(560.0, 400.0)
    .routes(&["open"])
    .menus(&[Menu::new("File", &[&[SAVE], &[Command::CLOSE, Command::QUIT]])]);
/// The text, while it is unsaved.
const DRAFT: Key<Option<String>> = Key::new("draft");
/// Set while a window asks about its unsaved changes.
const QUESTION: Key<Option<Leaving>> = Key::new("question");

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
enum Leaving {
    Window,
    App,
}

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
    setup.handle(Handler::new(Command::CLOSE, |scene| match draft(scene) {
        Some(_) => report(scene, ask(scene, Leaving::Window)),
        None => scene.close(),
    }));
    // Each answer requests the quit again, so the windows ask one after the other.
    setup.on(Hooks::quit_requested, |app, request| {
        if let Some(scene) = app.scenes().list().iter().find(|scene| draft(scene).is_some()) {
            request.veto();
            report(scene, ask(scene, Leaving::App));
        }
    });
    Ok(())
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
    // The keys work while the question is shown, and then settle it too.
    scene.storage().remove(QUESTION);
    if let Some(text) = draft(scene) {
        fs::write(path(scene)?, text)?;
    }
    // Only now, so that a write that fails loses nothing.
    set_draft(scene, None)
}

fn ask(scene: &Scene, leaving: Leaving) -> Result<(), BoxError> {
    scene.show();
    Ok(scene.storage().set(QUESTION, &Some(leaving))?)
}

fn answer(scene: &Scene, leaving: Leaving, should_save: bool) -> Result<(), BoxError> {
    scene.storage().remove(QUESTION);
    if should_save { save(scene) } else { set_draft(scene, None) }?;
    match leaving {
        Leaving::Window => scene.close(),
        Leaving::App => scene.app().request_quit(),
    }
    Ok(())
}

fn report(scene: &Scene, result: Result<(), BoxError>) {
    if let Err(error) = result {
        scene.show_banner(Notification::new("problem", error.to_string()), Duration::from_secs(10));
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

        let Some(leaving) = scene.storage().get_or(QUESTION, None) else { return };
        egui::Modal::new(ui.make_persistent_id("question")).show(ui.ctx(), |ui| {
            ui.heading(format!("Save the changes to {}?", scene.title()));
            ui.horizontal(|ui| {
                for (label, should_save) in [("Save", true), ("Discard", false)] {
                    if ui.button(label).clicked() {
                        report(scene, answer(scene, leaving, should_save));
                    }
                }
                if ui.button("Cancel").clicked() {
                    scene.storage().remove(QUESTION);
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

    fn question(scene: &Scene) -> Option<Leaving> {
        scene.storage().get_or(QUESTION, None)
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
        for should_save in [true, false] {
            let scene = device.front_scene();
            answer(&scene, question(&scene).unwrap(), should_save).unwrap();
            device.settle();
        }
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
        let questions: Vec<_> = device.windows().iter().map(question).collect();
        assert_eq!(questions, [Some(Leaving::Window); 2]);
    }

    #[test]
    fn a_save_that_fails_keeps_the_draft_and_the_app() {
        let mut device = Simulator::new(pad);
        let (file, scene) = edit(&mut device, "a.txt");
        fs::remove_file(&file).unwrap();
        fs::create_dir(&file).unwrap();
        assert!(answer(&scene, Leaving::App, true).is_err());
        device.settle();
        assert_eq!(draft(&device.front_scene()).as_deref(), Some("new"));
    }
}
