//! What each step of a scene's life does to it, and tells its hooks.

use std::mem;

use super::{Connection, Linked, Scene};
use crate::{Activation, Phase, SceneEvent, hooks::emit, runner::Audience};

impl Scene {
    pub(super) fn announce(
        &self,
        event: SceneEvent,
        cause: Option<&Activation>,
        audience: &mut Audience,
    ) {
        let (hooks, registry) = (self.hooks(), &self.app().shared.scenes);
        let step = |phase, hook| {
            emit(&hooks.phase, phase);
            self.update_cover();
            emit(hook, ());
        };
        match event {
            SceneEvent::Connect => {
                let is_restored =
                    mem::replace(&mut self.state().link, Linked::Connected) != Linked::Never;
                self.begin_navigation();
                emit(&hooks.connect, Connection { activation: cause.cloned(), is_restored });
            }
            SceneEvent::Foreground => step(Phase::Inactive, &hooks.will_enter_foreground),
            SceneEvent::Active => {
                registry.bring_to_front(self);
                step(Phase::Active, &hooks.did_become_active);
            }
            SceneEvent::Inactive => step(Phase::Inactive, &hooks.will_resign_active),
            SceneEvent::Background => step(Phase::Background, &hooks.did_enter_background),
            SceneEvent::Disconnect => {
                self.state().link = Linked::Disconnected;
                emit(&hooks.disconnect, ());
            }
            SceneEvent::Discard => {
                registry.remove(self);
                emit(&hooks.discard, ());
            }
            SceneEvent::ResizeStart => emit(&hooks.resize_start, ()),
            SceneEvent::ResizeEnd => emit(&hooks.resize_end, ()),
            _ => {}
        }
        audience.announce_scene(self, event);
        if event == SceneEvent::Discard {
            self.navigate(mem::take);
            self.storage().clear();
            self.release();
        }
    }
}
