//! The hooks that a page can listen to, and their events as JSON. `types.ts` has the same shapes.

use std::task::{Context, Poll};

use apphooks::{
    Activation, ActivationKind, App, DeliveryContent, Hook, IncomingPush, NotificationAction,
    NotificationResponse, Phase, PresentationRequest, PushState, Target, Undelivered,
    UndeliveredReason,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::item::{Asker, Item, describe_delivery};
use crate::{Error, commands::describe_notification};

/// A kind of event that a page can listen to. Each variant is named after its hook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Topic {
    Open,
    Reopen,
    NotificationResponse,
    Push,
    Undelivered,
    WillPresent,
    QuitRequested,
    PushState,
    Phase,
}

impl Topic {
    /// Returns whether all pages share one queue, in which each event waits for a single page. The
    /// events of the other topics go to every page that listens.
    pub(super) fn is_shared(self) -> bool {
        !matches!(self, Self::WillPresent | Self::QuitRequested | Self::PushState | Self::Phase)
    }
}

/// Returns the next item. If there is none yet, it registers the context's waker.
pub(super) type Source = Box<dyn FnMut(&mut Context<'_>) -> Option<Item> + Send>;

pub(super) fn subscribe(topic: Topic, app: &App) -> Source {
    let hooks = app.hooks();
    match topic {
        Topic::Open => source(hooks.activation(), |it| open(&it)),
        Topic::Reopen => source(hooks.reopen(), |it| Some(reopen(&it))),
        Topic::NotificationResponse => source(hooks.notification_response(), |it| response(&it)),
        Topic::Push => source(hooks.push(), |it| Some(push(it))),
        Topic::Undelivered => source(hooks.undelivered(), |it| Some(undelivered(&it))),
        Topic::WillPresent => source(hooks.will_present(), |it| Some(presentation(it))),
        Topic::QuitRequested => source(hooks.quit_requested(), |request| {
            Some(Item::new(Value::Null).with_asker(Asker::Quit(request)))
        }),
        Topic::PushState => source(hooks.push_state(), push_state),
        Topic::Phase => source(hooks.phase(), |phase| Some(Item::new(phase_name(phase).into()))),
    }
}

/// Reads a hook without marking its deliveries as done. If `to_item` returns `None`, the event is
/// skipped, and its delivery keeps waiting.
fn source<T: Clone + Send + 'static>(hook: &Hook<T>, to_item: fn(T) -> Option<Item>) -> Source {
    let mut events = hook.subscribe();
    Box::new(move |cx| {
        while let Poll::Ready(Some(envelope)) = events.poll_envelope(cx) {
            if let Some(mut item) = to_item(envelope.event) {
                item.receipt = envelope.receipt;
                return Some(item);
            }
        }
        None
    })
}

pub(crate) fn phase_name(phase: Phase) -> &'static str {
    match phase {
        Phase::Background => "background",
        Phase::Inactive => "inactive",
        Phase::Active => "active",
    }
}

/// Returns an activation's links and files, or `None` if it is not of a kind that opens any.
fn targets(activation: &Activation) -> Option<Vec<Target>> {
    let link = match activation.kind() {
        ActivationKind::Open(targets) => return Some(targets.clone()),
        ActivationKind::Widget(link) => Some(link.as_str()),
        ActivationKind::Shortcut(shortcut) => shortcut.link(),
        ActivationKind::UserActivity(activity) => Some(activity.url()?),
        _ => return None,
    };
    Some(Vec::from_iter(link.map(|link| Target::Link(link.into()))))
}

fn open(activation: &Activation) -> Option<Item> {
    let targets = targets(activation)?;
    let paths = targets.iter().filter_map(|target| match target {
        Target::File(path) => Some(path.to_string_lossy()),
        _ => None,
    });
    let shortcut = match activation.kind() {
        ActivationKind::Shortcut(shortcut) => Some(shortcut.id()),
        _ => None,
    };
    let event = json!({
        "urls": Vec::from_iter(targets.iter().map(Target::to_url)),
        "paths": Vec::from_iter(paths),
        "shortcut": shortcut,
        "isCold": activation.is_cold(),
    });
    Some(Item::new(event).with_delivery(activation.delivery()))
}

fn reopen(activation: &Activation) -> Item {
    let (args, folder) = crate::single_instance::command_of(activation);
    Item::new(json!({"args": args, "folder": folder}))
}

fn response(response: &NotificationResponse) -> Option<Item> {
    let action = match response.action() {
        NotificationAction::Default => json!({"type": "default"}),
        NotificationAction::Button(button) => json!({"type": "button", "button": button}),
        NotificationAction::Reply { button, text } => {
            json!({"type": "reply", "button": button, "text": text})
        }
        NotificationAction::Dismiss => json!({"type": "dismiss"}),
        _ => return None,
    };
    let notification = describe_notification(response.notification());
    let event = json!({"notification": notification, "action": action, "delivery": null});
    Some(Item::new(event).with_delivery(response.delivery()))
}

fn push(push: IncomingPush) -> Item {
    let alert = push.notification().as_ref().map(describe_notification);
    let event =
        json!({"id": push.id(), "bytes": push.bytes(), "text": push.text(), "notification": alert});
    Item::new(event).with_delivery(push.delivery()).with_asker(Asker::Push(push))
}

fn presentation(request: PresentationRequest) -> Item {
    Item::new(describe_notification(request.notification()))
        .with_asker(Asker::Presentation(request))
}

fn push_state(state: PushState) -> Option<Item> {
    Some(Item::new(match state {
        PushState::Unregistered => json!({"type": "unregistered"}),
        PushState::Registering => json!({"type": "registering"}),
        PushState::Registered(token) => json!({"type": "registered", "token": token}),
        PushState::Failed(error) => json!({"type": "failed", "error": Error::from(error)}),
        _ => return None,
    }))
}

fn undelivered(lost: &Undelivered) -> Item {
    let reason = match lost.reason {
        UndeliveredReason::Expired => "expired",
        UndeliveredReason::Interrupted => "interrupted",
        UndeliveredReason::GivenUp => "given-up",
        UndeliveredReason::Secret => "secret",
        UndeliveredReason::Full => "full",
        UndeliveredReason::NotShown => "not-shown",
        _ => "other",
    };
    let targets = match &lost.content {
        Some(DeliveryContent::Activation(activation)) => targets(activation).unwrap_or_default(),
        _ => Vec::new(),
    };
    Item::new(json!({
        "reason": reason,
        "message": lost.to_string(),
        "urls": Vec::from_iter(targets.iter().map(Target::to_url)),
        "delivery": describe_delivery(lost.delivery, 0),
    }))
}
