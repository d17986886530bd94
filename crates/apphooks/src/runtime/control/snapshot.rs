use std::{collections::BTreeMap, process};

use apphooks_core::Uptime;

use super::{
    Driver, ModuleState, NotificationState, PushStatus, RouteState, SceneState, Snapshot, Stack,
    word,
};
use crate::{
    App, Notification, PushState, Scene,
    router::{Screen, Tab},
};

impl Driver {
    pub(super) fn snapshot(&self) -> Snapshot {
        let app = &self.app;
        let (manifest, notifications) = (app.manifest(), app.notifications());
        let brief = |notification: &Notification, at| NotificationState {
            id: notification.id().into(),
            title: notification.title().into(),
            at,
        };
        let routes = app.router().routes().into_iter();
        Snapshot {
            id: manifest.id().to_string(),
            name: manifest.name().into(),
            pid: process::id(),
            phase: word(app.phase()),
            launch_reason: word(app.launch_info().reason()),
            schemes: manifest.schemes().iter().map(ToString::to_string).collect(),
            hosts: manifest.web_hosts().into(),
            scenes: app.scenes().list().iter().map(scene).collect(),
            routes: routes
                .map(|it| RouteState {
                    name: it.name,
                    pattern: it.pattern,
                    is_public: it.is_public,
                })
                .collect(),
            is_suspended: app.router().is_suspended(),
            waiting: waiting(app),
            permission: word(notifications.permission()),
            pending: notifications
                .pending()
                .iter()
                .map(|it| brief(&it.notification, Some(it.at)))
                .collect(),
            delivered: notifications.delivered().iter().map(|it| brief(it, None)).collect(),
            push: push(app),
            modules: self.module_states(),
        }
    }

    fn module_states(&self) -> Vec<ModuleState> {
        let (schedule, times) = self.modules.history();
        let millis = |time: Uptime| time.since(Uptime::default()).as_secs_f64() * 1000.0;
        times
            .enumerate()
            .map(|(module, times)| ModuleState {
                name: schedule.graph().name(module).to_string(),
                status: word(schedule.status(module)),
                needs: schedule.graph().needs(module).into(),
                is_deferred: !schedule.holds_launch(module),
                configure: times.configure.as_ref().map(|span| [span.start, span.end].map(millis)),
                start: times.start.map(millis),
                end: times.end.map(millis),
            })
            .collect()
    }
}

fn scene(scene: &Scene) -> SceneState {
    let navigation = scene.navigation();
    let stack = |name, is_shown, screens: &[Screen]| Stack {
        name,
        is_shown,
        screens: screens.iter().map(|it| it.location().to_string()).collect(),
    };
    let selected = navigation.selected_tab().map(Tab::name);
    let tabs = navigation
        .tabs()
        .iter()
        .map(|tab| stack(tab.name().into(), selected == Some(tab.name()), tab.stack()));
    let modals =
        navigation.modals().iter().map(|modal| stack(word(modal.style()), true, modal.stack()));
    SceneState {
        id: scene.id().get(),
        kind: scene.kind().name.into(),
        title: scene.title(),
        phase: if scene.is_connected() { word(scene.phase()) } else { "disconnected".into() },
        stacks: tabs.chain(modals).collect(),
    }
}

fn waiting(app: &App) -> BTreeMap<String, usize> {
    let of_scenes = app.scenes().list().into_iter().flat_map(|scene| {
        let id = scene.id();
        scene.hooks().unread().map(move |(hook, count)| (format!("scene {id}: {hook}"), count))
    });
    app.hooks().unread().map(|(hook, count)| (hook.into(), count)).chain(of_scenes).collect()
}

fn push(app: &App) -> PushStatus {
    let state = app.push().state();
    let error = if let PushState::Failed(error) = &state { Some(error.to_string()) } else { None };
    PushStatus { state: word(state), error, stored: app.shared.pushes.stored() }
}
