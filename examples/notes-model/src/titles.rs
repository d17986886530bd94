//! Keeps each window's title in step with what it shows.

use apphooks::{App, BoxError, Hooks, SceneEvent, SceneRole, Setup};

use crate::{Notebook, Passcode, scenes};

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    setup.on(setup.service::<Notebook>()?.changed(), |app, _| retitle(app));
    setup.on(setup.service::<Passcode>()?.changed(), |app, ()| retitle(app));
    setup.on(Hooks::screen_event, |app, _| retitle(app));
    setup.on(Hooks::scene_event, |app, (_, event)| {
        if event == SceneEvent::Connect {
            retitle(app);
        }
    });
    Ok(())
}

fn retitle(app: &App) {
    let Ok(notebook) = app.service::<Notebook>() else { return };
    let is_open = app.service::<Passcode>().is_ok_and(|passcode| !passcode.is_locked());
    for scene in app.scenes().list() {
        let note = scenes::note_in(&scene).filter(|_| is_open).and_then(|id| notebook.get(id));
        scene.set_title(&match (scene.kind().role, note) {
            (SceneRole::Settings, _) => "Settings".into(),
            (SceneRole::ExternalDisplay, _) => "Presenter".into(),
            (_, Some(note)) if scene.value(scenes::EDITOR).is_some() => note.heading().into(),
            (_, Some(note)) => format!("{} — Notes", note.heading()),
            (_, None) => "Notes".into(),
        });
    }
}
