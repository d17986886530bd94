//! Collects the app's current state for `apphooks inspect`.

use std::{collections::BTreeMap, process};

use apphooks_core::ledger::Waiting;

use super::{
    DeliveryState, Driver, ModuleState, NotificationState, PushStatus, RouteState, SceneState,
    Snapshot, Stack, describe_activation, stages::millis, word,
};
use crate::{
    Activation, ActivationKind, App, Delivery, DeliveryContent, Notification, PushState, Scene,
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
        let deliveries: Vec<_> = app.store().ledger(|it| it.list().map(delivery).collect());
        let routes = app.router().routes().into_iter();
        Snapshot {
            id: manifest.id().to_string(),
            name: manifest.name().into(),
            pid: process::id(),
            phase: word(app.phase()),
            launch_reason: word(app.launch_info().reason()),
            schemes: manifest.schemes().iter().map(ToString::to_string).collect(),
            hosts: manifest.web_hosts().into(),
            http_hosts: manifest.http_hosts().into(),
            scenes: app.scenes().list().iter().map(scene).collect(),
            routes: routes
                .map(|it| RouteState {
                    name: it.name,
                    pattern: it.pattern,
                    is_public: it.is_public,
                })
                .collect(),
            is_suspended: app.router().is_suspended(),
            waiting: waiting(app, &deliveries),
            permission: word(notifications.permission()),
            pending: notifications
                .pending()
                .iter()
                .map(|it| brief(&it.notification, Some(it.at)))
                .collect(),
            delivered: notifications.delivered().iter().map(|it| brief(it, None)).collect(),
            push: push(app, &deliveries),
            deliveries,
            modules: self.module_states(),
            stages: self.stages(),
        }
    }

    fn module_states(&self) -> Vec<ModuleState> {
        let (schedule, times) = self.modules.history();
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

fn delivery(
    (delivery, content, waiting): (Delivery, Option<&DeliveryContent>, Waiting),
) -> DeliveryState {
    let (kind, detail) = match content {
        Some(DeliveryContent::Activation(activation)) => {
            let is_response = matches!(activation.kind(), ActivationKind::Notification(_));
            let kind = if is_response { "notification_response" } else { "activation" };
            (kind, Some(describe_activation(activation)))
        }
        Some(DeliveryContent::Push(push)) => ("push", Some(push.id().into())),
        Some(DeliveryContent::Reminder(reminder)) => ("reminder", Some(reminder.id().into())),
        _ => ("activation", None),
    };
    DeliveryState {
        id: delivery.id().to_string(),
        kind: kind.into(),
        detail,
        received_at: delivery.received_at(),
        attempt: delivery.attempt(),
        waits_for: word(waiting),
        reason: waiting.to_string(),
    }
}

/// Counts the events that wait, by hook. A hook also keeps the events of finished deliveries for a
/// late subscriber, and those are not counted.
fn waiting(app: &App, deliveries: &[DeliveryState]) -> BTreeMap<String, usize> {
    let is_of_deliveries = |hook: &str| {
        ["activation", "open", "shortcut", "notification_response", "push"].contains(&hook)
    };
    let of_scenes = app.scenes().list().into_iter().flat_map(|scene| {
        let (id, unread) = (scene.id(), scene.hooks().unread());
        let others = unread.filter(move |(hook, _)| !is_of_deliveries(hook));
        others.map(move |(hook, count)| (format!("scene {id}: {hook}"), count))
    });
    let of_app = app.hooks().unread().filter(|(hook, _)| !is_of_deliveries(hook));
    let mut counts: BTreeMap<_, _> =
        of_app.map(|(hook, count)| (hook.into(), count)).chain(of_scenes).collect();
    for unread in deliveries.iter().filter(|it| it.waits_for == word(Waiting::Subscriber)) {
        *counts.entry(unread.kind.clone()).or_default() += 1;
    }
    // The ledger does not keep a plain launch, so only the hook knows of it.
    let is_launch = |activation: &Activation| *activation.kind() == ActivationKind::Launch;
    let launches = app.hooks().activation.count_waiting(is_launch);
    if launches > 0 {
        *counts.entry("activation".into()).or_default() += launches;
    }
    counts
}

fn push(app: &App, deliveries: &[DeliveryState]) -> PushStatus {
    let state = app.push().state();
    let error = if let PushState::Failed(error) = &state { Some(error.to_string()) } else { None };
    PushStatus {
        state: word(state),
        error,
        stored: deliveries.iter().filter(|it| it.kind == "push").count(),
    }
}
