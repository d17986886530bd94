use apphooks::{
    Motion, ScreenEvent,
    router::{Navigation, Screen, ScreenId, Transition},
};
use dioxus::prelude::*;

use super::modal::{Look, ModalFrame};
use crate::{
    events::use_subscription,
    scene,
    screens::RouteView,
    signals::{use_polled, use_state},
    use_navigation,
};

/// The properties of a [`Navigator`].
#[derive(Props, Clone, PartialEq)]
#[expect(missing_debug_implementations, reason = "it holds a closure")]
pub struct NavigatorProps {
    /// Renders one screen. By default, a screen uses its route's view in
    /// [`Screens`](crate::Screens).
    render: Option<Callback<Screen, Element>>,
    /// Renders the bar above each screen, in place of the Back button and the title. It receives
    /// the stack, from the root up to and including the screen that the bar belongs to.
    bar: Option<Callback<Vec<Screen>, Element>>,
    /// The text of the Back button.
    #[props(into, default = "‹ Back")]
    back_label: String,
}

/// Renders this window's screens: the selected tab's stack, with a Back button and the title, and
/// the modals above the stack.
///
/// ```
/// # use apphooks::{App, Route, Simulator, router::Screen};
/// # use apphooks_dioxus::{Navigator, mount, settle};
/// # use dioxus::prelude::*;
/// fn window() -> Element {
///     let render = |screen: Screen| match screen.matched().param("id") {
///         Some(id) => rsx! { h1 { "Note {id}" } },
///         None => rsx! { h1 { "All notes" } },
///     };
///     rsx! { Navigator { render } }
/// }
///
/// let mut device = Simulator::new(|| {
///     let routes = Route::new("list", "/").child(Route::new("note", "note/:id").public());
///     App::builder("org.example.Notes").scheme("notes").route(routes)
/// });
/// device.open("notes://note/7");
/// let mut dom = mount(&device.front_scene(), window);
/// settle(&mut device, [&mut dom]);
/// let html = dioxus_ssr::render(&dom);
/// assert!(html.contains("<h1>Note 7</h1>") && html.contains("‹ Back"));
/// ```
///
/// The screens below the top screen stay mounted but hidden, so they keep their state. A screen is
/// [ready](Screen::ready) once it has rendered. A modal takes the keyboard's focus. Escape, or a
/// click beside a sheet, dismisses the modal.
///
/// For a transition of your own, set the CSS `animation` of `.apphooks-screen[data-enter=forward]`
/// and `[data-enter=back]`. Add `[data-route=note]` for the screens of one route.
#[doc(alias("NavigationStack", "TabView", "sheet"))]
#[expect(
    non_snake_case,
    clippy::missing_errors_doc,
    clippy::needless_pass_by_value,
    reason = "a component"
)]
pub fn Navigator(props: NavigatorProps) -> Element {
    let navigation = use_navigation()();
    let motion = use_state(|scene| scene.app().hooks().motion(), |motion| motion, PartialEq::eq);
    let is_animated = navigation.is_animated() && motion() != Some(Motion::Reduced);
    let modals = navigation.modals();
    let stack = |screens: &[Screen], level: usize| {
        let screens: Vec<_> = screens.iter().cloned().map(Shown).collect();
        rsx! { Stack { screens, is_animated, is_covered: level < modals.len(), navigator: props.clone() } }
    };
    rsx! {
        div { class: "apphooks-navigator", "data-animated": is_animated,
            for tab in navigation.selected_tab() {
                Fragment { key: "{tab.name()}", {stack(tab.stack(), 0)} }
            }
            for (index, modal) in modals.iter().enumerate() {
                ModalFrame { key: "{modal.stack().first().map(Screen::id):?}", look: Look::of(modal), {stack(modal.stack(), index + 1)} }
            }
        }
    }
}

/// Returns a signal for the screen that this component is in.
///
/// The signal changes when a link opens the same screen again in place.
///
/// # Panics
/// Outside a [`Navigator`].
#[track_caller]
pub fn use_screen() -> ReadSignal<Screen> {
    let context = try_use_context::<ScreenContext>();
    context.expect("`use_screen` needs a screen; call it in what a `Navigator` renders").0
}

/// Calls `handler` when the screen that this component is in appears or disappears.
///
/// The first call reports the screen's current state.
///
/// # Panics
/// Outside a [`Navigator`].
#[doc(alias("onAppear", "onDisappear"))]
#[track_caller]
pub fn use_screen_event(handler: impl FnMut(ScreenEvent) + 'static) {
    let screen = use_screen();
    use_subscription(|scene| Some(scene.screen_events(screen.peek().id())), handler);
}

#[derive(Clone, Copy)]
pub(crate) struct ScreenContext(pub(crate) ReadSignal<Screen>);

/// A screen as a property. Two values are equal unless the screen has to be rendered again.
#[derive(Clone)]
pub(super) struct Shown(pub(super) Screen);

impl PartialEq for Shown {
    fn eq(&self, other: &Self) -> bool {
        (self.0.id(), self.0.refreshes()) == (other.0.id(), other.0.refreshes())
    }
}

#[component]
fn Stack(
    screens: Vec<Shown>,
    is_animated: bool,
    is_covered: bool,
    navigator: NavigatorProps,
) -> Element {
    let entrance = use_entrance(&screens, is_animated);
    let top = screens.len().saturating_sub(1);
    rsx! {
        div { class: "apphooks-stack", "inert": is_covered.then_some(true),
            for (depth, screen) in screens.iter().enumerate() {
                div {
                    key: "{screen.0.id():?} {screen.0.name()}",
                    class: "apphooks-screen",
                    "data-route": screen.0.name(),
                    "data-below": (depth != top).then_some(""),
                    "data-enter": entrance.filter(|_| depth == top).map(|it| it.direction),
                    "data-transition": entrance.filter(|_| depth == top).and_then(|it| it.transition).map(css_name),
                    Bar { stack: screens[..=depth].to_vec(), navigator: navigator.clone() }
                    Content { screen: screen.clone(), navigator: navigator.clone() }
                }
            }
        }
    }
}

/// How a stack's top screen has come into view.
#[derive(Clone, Copy)]
struct Entrance {
    direction: &'static str,
    transition: Option<Transition>,
}

/// Returns how the top screen came into view, or `None` if it should appear without an animation.
fn use_entrance(screens: &[Shown], is_animated: bool) -> Option<Entrance> {
    let now: Vec<(ScreenId, _)> = screens.iter().map(|it| (it.0.id(), it.0.transition())).collect();
    let mut last = use_hook(|| CopyValue::new((now.clone(), None)));
    let (before, entrance) = &mut *last.write();
    if let Some((from, to)) = before.last().zip(now.last()).filter(|(from, to)| from.0 != to.0) {
        let was_below = before.iter().any(|(id, _)| *id == to.0);
        let (direction, transition) = if was_below { ("back", from.1) } else { ("forward", to.1) };
        let is_seen = is_animated && transition != Some(Transition::Instant);
        *entrance = is_seen.then_some(Entrance { direction, transition });
    }
    *before = now;
    *entrance
}

pub(super) fn css_name(transition: Transition) -> &'static str {
    match transition {
        Transition::Slide => "slide",
        Transition::Rise => "rise",
        Transition::Instant => "instant",
        _ => "fade",
    }
}

#[component]
fn Bar(stack: Vec<Shown>, navigator: NavigatorProps) -> Element {
    let top = stack.last().cloned();
    // Read before the early return: an app's own bar may show the title, so it must re-render too.
    let title = use_polled(move || top.as_ref()?.0.title())();
    if let Some(bar) = navigator.bar {
        return bar(stack.into_iter().map(|shown| shown.0).collect());
    }
    rsx! {
        if stack.len() > 1 || title.is_some() {
            div { class: "apphooks-bar",
                if stack.len() > 1 {
                    button { class: "apphooks-back", onclick: |_| _ = scene().navigate(Navigation::pop), "{navigator.back_label}" }
                }
                if let Some(title) = title {
                    div { class: "apphooks-title", role: "heading", aria_level: 1, {title} }
                }
            }
        }
    }
}

#[component]
fn Content(screen: ReadSignal<Shown>, navigator: NavigatorProps) -> Element {
    use_context_provider(|| ScreenContext(ReadSignal::new(screen.map(|shown| &shown.0))));
    let has_own_view = navigator.render.is_some();
    use_effect(move || {
        if has_own_view {
            screen.read().0.ready();
        }
    });
    match navigator.render {
        Some(render) => render(screen().0),
        None => rsx! { RouteView {} },
    }
}
