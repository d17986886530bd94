//! Applies each event in a scene's life cycle to the scene, and emits the scene's hooks.

use std::mem;

use super::Subscribers;
use crate::{
    Activation, Connection, Phase, Scene, SceneEvent, emit::emit, handles::scene::Connectedness,
};

pub(super) fn announce(
    scene: &Scene,
    event: SceneEvent,
    cause: Option<&Activation>,
    subscribers: &mut Subscribers,
) {
    let (hooks, registry) = (scene.hooks(), scene.app().scene_registry());
    let step = |phase, hook| {
        emit(&hooks.phase, phase);
        scene.update_cover();
        emit(hook, ());
    };
    match event {
        SceneEvent::Connect => {
            scene.prepare_screens();
            let is_restored = mem::replace(&mut scene.state().link, Connectedness::Connected)
                != Connectedness::Never;
            emit(&hooks.connect, Connection { activation: cause.cloned(), is_restored });
        }
        SceneEvent::Foreground => step(Phase::Inactive, &hooks.will_enter_foreground),
        SceneEvent::Active => {
            registry.bring_to_front(scene);
            step(Phase::Active, &hooks.did_become_active);
        }
        SceneEvent::Inactive => step(Phase::Inactive, &hooks.will_resign_active),
        SceneEvent::Background => step(Phase::Background, &hooks.did_enter_background),
        SceneEvent::Disconnect => {
            scene.state().link = Connectedness::Disconnected;
            scene.update_screens();
            emit(&hooks.disconnect, ());
        }
        SceneEvent::Discard => {
            registry.remove(scene);
            emit(&hooks.discard, ());
        }
        SceneEvent::ResizeStart => emit(&hooks.resize_start, ()),
        SceneEvent::ResizeEnd => emit(&hooks.resize_end, ()),
        _ => {}
    }
    subscribers.announce_scene(scene, event);
    if event == SceneEvent::Connect {
        scene.update_screens();
    } else if event == SceneEvent::Discard {
        scene.withdraw_alerts();
        scene.navigate(mem::take);
        scene.storage().clear();
        scene.release();
    }
}
