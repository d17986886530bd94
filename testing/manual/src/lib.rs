//! Each page with Rust in it is the documentation of a module here, so its samples are doc tests.

macro_rules! pages {
    ($($module:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../../", $path))]
        mod $module {}
    )*};
}

pages! {
    readme: "README.md",
    concepts: "docs/concepts.md",
    guides_attach: "docs/guides/attach.md",
    guides_lock_screen: "docs/guides/lock-screen.md",
    guides_opening_files: "docs/guides/opening-files.md",
    guides_push_from_a_server: "docs/guides/push-from-a-server.md",
    guides_reminder: "docs/guides/reminder.md",
    guides_shipping: "docs/guides/shipping.md",
    guides_sign_in: "docs/guides/sign-in.md",
    guides_testing: "docs/guides/testing.md",
    guides_tray_app: "docs/guides/tray-app.md",
    guides_writing_an_adapter: "docs/guides/writing-an-adapter.md",
    platforms: "docs/platforms.md",
    reference_app: "docs/reference/app.md",
    reference_deliveries: "docs/reference/deliveries.md",
    reference_dioxus: "docs/reference/dioxus.md",
    reference_egui: "docs/reference/egui.md",
    reference_hooks: "docs/reference/hooks.md",
    reference_modules: "docs/reference/modules.md",
    reference_notifications: "docs/reference/notifications.md",
    reference_packaging: "docs/reference/packaging.md",
    reference_routing: "docs/reference/routing.md",
    reference_scenes: "docs/reference/scenes.md",
    reference_screens: "docs/reference/screens.md",
    start_dioxus: "docs/start/dioxus.md",
    start_eframe: "docs/start/eframe.md",
    start_egui: "docs/start/egui.md",
    start_iced: "docs/start/iced.md",
    start_no_window: "docs/start/no-window.md",
    start_winit: "docs/start/winit.md",
}
