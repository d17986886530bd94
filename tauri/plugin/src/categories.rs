//! Named sets of notification buttons that pages register. They last until the app exits.

use std::{collections::HashMap, sync::Mutex};

use apphooks::{Button, Notification, NotifyError};

use crate::{Error, ErrorKind, lock};

const MAX_CATEGORIES: usize = 256;
const MAX_BYTES: usize = 32 * 1024;

#[derive(Default)]
pub(crate) struct Categories(Mutex<HashMap<String, Vec<Button>>>);

impl Categories {
    pub(crate) fn register(&self, id: String, buttons: Vec<Button>) -> Result<(), Error> {
        let mut all = lock(&self.0);
        let fits = serde_json::to_vec(&(&id, &buttons)).is_ok_and(|json| json.len() <= MAX_BYTES);
        if !fits || (all.len() >= MAX_CATEGORIES && !all.contains_key(&id)) {
            let why =
                "an app can have 256 action types of 32 KiB; give notifications `buttons` instead";
            return Err(Error::new(ErrorKind::TooLarge, why));
        }
        let sample = Notification::new(&id, "").with_buttons(buttons.clone());
        sample.check_buttons().map_err(NotifyError::Buttons)?;
        all.insert(id, buttons);
        Ok(())
    }

    /// Copies a category's buttons into the notification, which may outlive this run.
    pub(crate) fn add_buttons(&self, notification: Notification) -> Notification {
        let buttons = notification.category().and_then(|id| lock(&self.0).get(id).cloned());
        match buttons.filter(|_| notification.own_buttons().is_empty()) {
            Some(buttons) => notification.with_buttons(buttons),
            None => notification,
        }
    }
}
