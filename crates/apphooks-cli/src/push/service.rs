//! Stores the subscriptions, and delivers each subscription's messages in order.

use std::{
    collections::HashMap,
    fs, io,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use anyhow::Context;
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use p256::elliptic_curve::rand_core::{OsRng, RngCore};
use serde::{Deserialize, Serialize};
use serde_json::json;
use tokio::{runtime::Handle, sync::mpsc};
use zbus::{Connection, Variant};

use crate::output::Output;

const MAX_QUEUED: usize = 4096;
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Generation {
    First,
    Second,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Subscription {
    /// The last path segment of the subscription's endpoint.
    pub(super) id: String,
    pub(super) app: String,
    pub(super) token: String,
    pub(super) vapid: Option<String>,
    pub(super) generation: Generation,
}

/// The state that persists between runs, so that endpoints stay valid.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Subscriptions {
    pub(super) port: u16,
    all: Vec<Subscription>,
    #[serde(skip)]
    path: PathBuf,
}

impl Subscriptions {
    pub(super) fn load(path: PathBuf) -> anyhow::Result<Self> {
        let loaded = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Self::default(),
            read => crate::json::parse(&read?)
                .with_context(|| format!("cannot use {}; remove it", path.display()))?,
        };
        Ok(Self { path, ..loaded })
    }

    fn save(&self) -> io::Result<()> {
        let folder = self.path.parent().unwrap_or(&self.path);
        fs::create_dir_all(folder)?;
        let draft = tempfile::NamedTempFile::new_in(folder)?;
        serde_json::to_writer_pretty(io::BufWriter::new(&draft), self)?;
        Ok(draft.persist(&self.path).map(drop)?)
    }
}

pub(super) struct Message {
    pub(super) id: String,
    pub(super) body: Vec<u8>,
    pub(super) expires: Instant,
}

pub(super) struct Service {
    pub(super) bus: Connection,
    /// For spawning tasks from zbus's callbacks, which run on a thread outside the runtime.
    runtime: Handle,
    subscriptions: Mutex<Subscriptions>,
    queues: Mutex<HashMap<String, mpsc::Sender<Message>>>,
    output: Output,
}

pub(super) fn random_id() -> String {
    let mut bytes = [0; 18];
    OsRng.fill_bytes(&mut bytes);
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Service {
    pub(super) fn new(bus: Connection, subscriptions: Subscriptions, output: Output) -> Self {
        let (runtime, subscriptions) = (Handle::current(), Mutex::new(subscriptions));
        Self { bus, runtime, subscriptions, queues: Mutex::default(), output }
    }

    pub(super) fn origin(&self) -> String {
        format!("http://127.0.0.1:{}", lock(&self.subscriptions).port)
    }

    pub(super) fn find(&self, is_wanted: impl Fn(&Subscription) -> bool) -> Option<Subscription> {
        lock(&self.subscriptions).all.iter().rfind(|one| is_wanted(one)).cloned()
    }

    /// Adds a subscription, and sends the app its endpoint. A known token keeps its endpoint.
    pub(super) fn register(self: &Arc<Self>, mut new: Subscription) -> io::Result<()> {
        let mut subscriptions = lock(&self.subscriptions);
        if let Some(known) = subscriptions.all.extract_if(.., |one| one.token == new.token).next() {
            new.id = known.id;
        }
        subscriptions.all.push(new.clone());
        subscriptions.save()?;
        drop(subscriptions);

        let (service, endpoint) = (Arc::clone(self), format!("{}/push/{}", self.origin(), new.id));
        self.log("registered", &new.app, &endpoint);
        self.runtime.spawn(async move {
            let named = [("endpoint", Variant::from(&*endpoint))];
            if let Err(error) =
                service.call(&new, "NewEndpoint", &(&new.token, &endpoint), named).await
            {
                service.log("unreachable", &new.app, &error.to_string());
            }
        });
        Ok(())
    }

    pub(super) fn unregister(&self, token: &str) -> io::Result<()> {
        let mut subscriptions = lock(&self.subscriptions);
        for gone in subscriptions.all.extract_if(.., |one| one.token == token) {
            lock(&self.queues).remove(&gone.id);
            self.log("unregistered", &gone.app, "");
        }
        subscriptions.save()
    }

    /// Queues a message. Returns `false` if the subscription's queue is full.
    pub(super) fn enqueue(self: &Arc<Self>, to: &Subscription, message: Message) -> bool {
        let start = || {
            let (sender, receiver) = mpsc::channel(MAX_QUEUED);
            self.runtime.spawn(Arc::clone(self).work_off(to.id.clone(), receiver));
            sender
        };
        lock(&self.queues).entry(to.id.clone()).or_insert_with(start).try_send(message).is_ok()
    }

    /// Delivers a message, and returns once the app has stored it. The bus starts a closed app.
    pub(super) async fn deliver(
        &self,
        to: &Subscription,
        id: &str,
        body: &[u8],
    ) -> zbus::Result<()> {
        let named = [("message", Variant::from(body)), ("id", id.into())];
        self.call(to, "Message", &(&to.token, body, id), named).await?;
        self.log("delivered", &to.app, id);
        Ok(())
    }

    async fn work_off(self: Arc<Self>, id: String, mut queue: mpsc::Receiver<Message>) {
        while let Some(message) = queue.recv().await {
            let mut pause = Duration::from_millis(100);
            while let Some(to) = self.find(|one| one.id == id) {
                let Err(error) = self.deliver(&to, &message.id, &message.body).await else { break };
                if Instant::now() + pause >= message.expires {
                    self.log("expired", &to.app, &message.id);
                    break;
                }
                self.log("unreachable", &to.app, &error.to_string());
                tokio::time::sleep(pause).await;
                pause = LONGEST_PAUSE.min(pause * 2);
            }
        }
    }

    /// Calls the app's connector. `Connector1` takes arguments by position, and `Connector2` by
    /// name.
    async fn call<const N: usize>(
        &self,
        to: &Subscription,
        method: &str,
        by_position: &(impl Serialize + zbus::DynamicType),
        by_name: [(&str, Variant<'_>); N],
    ) -> zbus::Result<()> {
        let (app, path) = (Some(&*to.app), "/org/unifiedpush/Connector");
        if to.generation == Generation::First {
            let interface = Some("org.unifiedpush.Connector1");
            return self.bus.call_method(app, path, interface, method, by_position).await.map(drop);
        }
        let mut arguments = HashMap::from(by_name);
        arguments.insert("token", (&*to.token).into());
        self.bus
            .call_method(app, path, Some("org.unifiedpush.Connector2"), method, &arguments)
            .await
            .map(drop)
    }

    fn log(&self, event: &str, app: &str, detail: &str) {
        let json = json!({"event": event, "app": app, "detail": detail});
        self.output.say(&json, format_args!("{event:<12} {app} {detail}"));
    }
}
