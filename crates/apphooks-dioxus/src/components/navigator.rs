use apphooks::router::{ModalStyle, Navigation, Screen, ScreenId};
use dioxus::prelude::*;

use crate::{scene, use_navigation};

/// The properties of a [`Navigator`].
#[derive(Props, Clone, PartialEq)]
#[expect(missing_debug_implementations, reason = "it holds a closure")]
pub struct NavigatorProps {
    /// Renders one screen.
    render: Callback<Screen, Element>,
    /// The text of the Back button.
    #[props(into, default = "‹ Back")]
    back_label: String,
}

/// Renders this window's screens: the selected tab's stack with Back, and the modals above it.
///
/// ```
/// # use apphooks::router::Screen;
/// # use apphooks_dioxus::Navigator;
/// # use dioxus::prelude::*;
/// fn window() -> Element {
///     let render = |screen: Screen| match screen.matched().param("id") {
///         Some(id) => rsx! { h1 { "Note {id}" } },
///         None => rsx! { h1 { "All notes" } },
///     };
///     rsx! { Navigator { render } }
/// }
/// ```
///
/// The screens below the top stay mounted and hidden, so they keep their state. A screen is
/// [ready](Screen::ready) once it has rendered. Escape, or a click beside a sheet, dismisses it.
///
/// For a transition of your own, set the CSS `animation` of `.apphooks-screen[data-enter=forward]`
/// and `[data-enter=back]`.
#[expect(non_snake_case, reason = "a component")]
pub fn Navigator(props: NavigatorProps) -> Element {
    let NavigatorProps { render, back_label } = props;
    let navigation = use_navigation()();
    let (modals, is_animated) = (navigation.modals(), navigation.is_animated());
    let stack = |screens: &[Screen], level: usize| {
        let screens: Vec<_> = screens.iter().cloned().map(Shown).collect();
        rsx! { Stack { screens, is_animated, is_covered: level < modals.len(), render, back_label: back_label.clone() } }
    };
    rsx! {
        div { class: "apphooks-navigator", "data-animated": is_animated,
            for tab in navigation.selected_tab() {
                Fragment { key: "{tab.name()}", {stack(tab.stack(), 0)} }
            }
            for (index, modal) in modals.iter().enumerate() {
                div { class: "apphooks-modal",
                    div { class: "apphooks-backdrop", onclick: |_| _ = scene().navigate(Navigation::dismiss) }
                    div {
                        class: if modal.style() == ModalStyle::Sheet { "apphooks-sheet" } else { "apphooks-full-screen" },
                        role: "dialog",
                        aria_modal: true,
                        {stack(modal.stack(), index + 1)}
                    }
                }
            }
        }
    }
}

/// The screen that this component is in. It changes when the screen is opened again in place.
///
/// # Panics
/// Outside a [`Navigator`].
#[track_caller]
pub fn use_screen() -> ReadSignal<Screen> {
    let context = try_use_context::<ScreenContext>();
    context.expect("`use_screen` needs a screen; call it in what a `Navigator` renders").0
}

#[derive(Clone, Copy)]
pub(crate) struct ScreenContext(pub(crate) ReadSignal<Screen>);

/// A screen as a property, which differs only if it has to be rendered again.
#[derive(Clone)]
struct Shown(Screen);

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
    render: Callback<Screen, Element>,
    back_label: String,
) -> Element {
    let ids: Vec<_> = screens.iter().map(|shown| shown.0.id()).collect();
    let top = ids.last().copied();
    let entrance = use_entrance(ids, is_animated);
    rsx! {
        div { class: "apphooks-stack", "inert": is_covered.then_some(""),
            for (depth, screen) in screens.into_iter().enumerate() {
                div {
                    key: "{screen.0.id():?}",
                    class: "apphooks-screen",
                    "data-below": (Some(screen.0.id()) != top).then_some(""),
                    "data-enter": entrance.filter(|_| Some(screen.0.id()) == top),
                    if depth > 0 {
                        button { class: "apphooks-back", onclick: |_| _ = scene().navigate(Navigation::pop), "{back_label}" }
                    }
                    Content { screen: screen.clone(), render }
                }
            }
        }
    }
}

/// From which side the top screen has come, if it was to be seen coming.
fn use_entrance(ids: Vec<ScreenId>, is_animated: bool) -> Option<&'static str> {
    let mut last = use_hook(|| CopyValue::new((ids.clone(), None)));
    let (before, entrance) = &mut *last.write();
    if before.last() != ids.last() {
        let was_below = ids.last().is_some_and(|top| before.contains(top));
        *entrance = is_animated.then_some(if was_below { "back" } else { "forward" });
    }
    *before = ids;
    *entrance
}

#[component]
fn Content(screen: ReadSignal<Shown>, render: Callback<Screen, Element>) -> Element {
    use_context_provider(|| ScreenContext(ReadSignal::new(screen.map(|shown| &shown.0))));
    use_effect(move || screen.read().0.ready());
    render(screen().0)
}
