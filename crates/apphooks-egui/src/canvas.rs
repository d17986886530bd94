//! A native window that egui can paint with OpenGL.

#![expect(unsafe_code, reason = "OpenGL contexts are made from raw handles")]

use std::{num::NonZeroU32, sync::Arc};

use apphooks::BoxError;
use egui_glow::{Painter, glow};
use glutin::{
    config::{Config, ConfigTemplateBuilder},
    context::{ContextApi, ContextAttributesBuilder, PossiblyCurrentContext},
    display::GetGlDisplay,
    prelude::*,
    surface::{Surface, SurfaceAttributesBuilder, SwapInterval, WindowSurface},
};
use glutin_winit::{ApiPreference, DisplayBuilder, GlWindow};
use winit::{
    event_loop::ActiveEventLoop,
    raw_window_handle::{HasWindowHandle, RawWindowHandle},
    window::{Window, WindowAttributes},
};

/// The fields drop in this order, so the window outlives what was made from its handle.
pub(crate) struct Canvas {
    painter: Painter,
    context: PossiblyCurrentContext,
    surface: Surface<WindowSurface>,
    window: Window,
    is_transparent: bool,
}

impl Canvas {
    /// Opens a window. The first window chooses the OpenGL `config`, and later windows reuse it. A
    /// transparent window always chooses its own.
    pub(crate) fn open(
        event_loop: &ActiveEventLoop,
        attributes: WindowAttributes,
        config: &mut Option<Config>,
    ) -> Result<Self, BoxError> {
        let (is_transparent, mut own) = (attributes.transparent, None);
        let config = if is_transparent { &mut own } else { config };
        let (window, config) = if let Some(config) = config {
            (None, config)
        } else {
            let (window, chosen) = choose_config(event_loop, attributes.clone())?;
            (window, config.insert(chosen))
        };
        let window = window
            .map_or_else(|| glutin_winit::finalize_window(event_loop, attributes, config), Ok)?;
        let (display, handle) = (config.display(), window.window_handle()?.as_raw());

        let create_context = |attributes: ContextAttributesBuilder| {
            // SAFETY: `handle` is that of `window`, which outlives the context.
            unsafe { display.create_context(config, &attributes.build(Some(handle))) }
        };
        let embedded = ContextAttributesBuilder::new().with_context_api(ContextApi::Gles(None));
        let context = create_context(ContextAttributesBuilder::new())
            .or_else(|_| create_context(embedded))?;
        let attributes = window.build_surface_attributes(SurfaceAttributesBuilder::new())?;
        // SAFETY: the attributes hold the handle of `window`, which outlives the surface.
        let surface = unsafe { display.create_window_surface(config, &attributes) }?;
        let context = context.make_current(&surface)?;

        // Wayland paces frames by callbacks, and would block the swap of a hidden window for ever.
        let interval = match handle {
            RawWindowHandle::Wayland(_) => SwapInterval::DontWait,
            _ => SwapInterval::Wait(NonZeroU32::MIN),
        };
        if let Err(error) = surface.set_swap_interval(&context, interval) {
            tracing::debug!("cannot set the swap interval: {error}");
        }
        // SAFETY: the context is current, and the loader is that of its display.
        let gl = unsafe {
            glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name))
        };
        let painter = Painter::new(Arc::new(gl), "", None, true)?;
        Ok(Self { painter, context, surface, window, is_transparent })
    }

    pub(crate) fn window(&self) -> &Window {
        &self.window
    }

    pub(crate) fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    /// Draws a frame, and passes its pixels to each callback in `screenshots`.
    pub(crate) fn paint(
        &mut self,
        egui: &egui::Context,
        mut output: egui::FullOutput,
        screenshots: Vec<egui::ScreenshotCallback>,
    ) -> Result<(), BoxError> {
        self.context.make_current(&self.surface)?;
        self.window.resize_surface(&self.surface, &self.context);
        let size = self.window.inner_size().into();
        let shapes = egui.tessellate(output.shapes, output.pixels_per_point);
        let fill = egui.global_style().visuals.panel_fill;
        let fill = if self.is_transparent { egui::Color32::TRANSPARENT } else { fill };
        self.painter.clear(size, fill.to_normalized_gamma_f32());
        self.painter.paint_and_update_textures(
            size,
            output.pixels_per_point,
            &shapes,
            &mut output.textures_delta,
        );
        for screenshot in screenshots {
            screenshot.complete(Arc::new(self.painter.read_screen_rgba(size)));
        }
        self.window.pre_present_notify();
        Ok(self.surface.swap_buffers(&self.context)?)
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        // If another window's context were current, `destroy` would delete that window's textures.
        match self.context.make_current(&self.surface) {
            Ok(()) => self.painter.destroy(),
            Err(error) => tracing::warn!("cannot free a window's textures: {error}"),
        }
        if let Err(error) = self.context.make_not_current_in_place() {
            tracing::warn!("cannot release a window's context: {error}");
        }
    }
}

fn choose_config(
    event_loop: &ActiveEventLoop,
    attributes: WindowAttributes,
) -> Result<(Option<Window>, Config), BoxError> {
    let template = ConfigTemplateBuilder::new().with_depth_size(0).with_stencil_size(0);
    // Only macOS needs this flag. On X11 without a compositor, no config would match it.
    let template = template.with_transparency(attributes.transparent && cfg!(target_os = "macos"));
    let is_transparent = attributes.transparent;
    DisplayBuilder::new()
        .with_preference(ApiPreference::FallbackEgl)
        .with_window_attributes(Some(attributes))
        .build(event_loop, template, |configs| {
            let is_opaque = |config: &Config| config.supports_transparency() == Some(false);
            let configs = configs.take(if is_transparent { usize::MAX } else { 1 });
            configs.min_by_key(is_opaque).expect("glutin fails when it finds none")
        })
        .map_err(|error| error.to_string().into())
}
