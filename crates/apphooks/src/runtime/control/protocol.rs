//! The messages between the command and an app. No message has a field for a key or a token.
#![expect(missing_docs, reason = "docs/reference/command.md describes the output")]

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::NotificationAction;

/// One line from the app. An error is sent as its message.
pub type Answer<T> = Result<T, String>;

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    Inspect,
    Follow,
    Send(Event),
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Event {
    Open(String),
    Background,
    Foreground,
    MemoryWarning,
    Sleep,
    Wake,
    Lock,
    Unlock,
    Quit,
    /// Respond to the notification with this id, or with `None` to the newest notification.
    Respond(Option<String>, NotificationAction),
}

/// One line of [`Request::Follow`].
#[derive(Debug, Serialize, Deserialize)]
pub struct Happening {
    pub at: Timestamp,
    pub event: String,
    pub detail: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Snapshot {
    pub id: String,
    pub name: String,
    pub pid: u32,
    pub phase: String,
    pub launch_reason: String,
    pub schemes: Vec<String>,
    pub hosts: Vec<String>,
    #[serde(default)]
    pub http_hosts: Vec<String>,
    pub scenes: Vec<SceneState>,
    pub routes: Vec<RouteState>,
    pub is_suspended: bool,
    /// Oldest first.
    pub deliveries: Vec<DeliveryState>,
    /// For each hook, how many events wait for a subscriber. This includes events that are not
    /// deliveries.
    pub waiting: BTreeMap<String, usize>,
    pub permission: String,
    pub pending: Vec<NotificationState>,
    pub delivered: Vec<NotificationState>,
    pub push: PushStatus,
    pub modules: Vec<ModuleState>,
    #[serde(default)]
    pub stages: Vec<StageState>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct DeliveryState {
    pub id: String,
    pub kind: String,
    /// The delivery's links, or the id of its notification or push. `None` for a secret delivery.
    pub detail: Option<String>,
    pub received_at: Timestamp,
    pub attempt: u32,
    /// What the delivery waits for, as one word. `reason` says the same in a sentence.
    pub waits_for: String,
    pub reason: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct SceneState {
    pub id: u64,
    pub kind: String,
    pub title: String,
    pub phase: String,
    /// The tabs, and then the modals.
    pub stacks: Vec<Stack>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Stack {
    pub name: String,
    pub is_shown: bool,
    pub screens: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct RouteState {
    pub name: String,
    pub pattern: String,
    pub is_public: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct NotificationState {
    pub id: String,
    pub title: String,
    pub at: Option<Timestamp>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct PushStatus {
    pub state: String,
    pub error: Option<String>,
    pub stored: usize,
}

/// Times are milliseconds since the launch.
#[derive(Debug, Serialize, Deserialize)]
pub struct ModuleState {
    pub name: String,
    pub status: String,
    /// Indexes into the list of modules.
    pub needs: Vec<usize>,
    pub is_deferred: bool,
    pub configure: Option<[f64; 2]>,
    pub start: Option<f64>,
    pub end: Option<f64>,
}

/// Times are on the clock of [`ModuleState`], so they are negative for the first stages.
#[derive(Debug, Serialize, Deserialize)]
pub struct StageState {
    pub name: String,
    pub start: f64,
    pub end: Option<f64>,
}
