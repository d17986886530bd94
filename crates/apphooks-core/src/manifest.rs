use std::{collections::HashSet, path::Path};

use apphooks_router::Scheme;

use crate::{
    AppId,
    notification::{Button, Category, Notification},
    packaging::Places,
    push::Localizer,
    scene::{SceneRole, SceneSpec},
};

/// Everything that an app declares to the system, such as its id, name, schemes and file types.
///
/// `AppBuilder` collects these values, and the launch checks them against the rules of all
/// platforms. `App::manifest` returns the result.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Shortcut, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes").scheme("notes").shortcut(Shortcut::new("new", "New Note"))
/// });
/// let app = device.launch();
///
/// let manifest = app.manifest();
/// assert_eq!(manifest.name(), "Notes"); // by default, the last part of the id
/// assert_eq!(manifest.schemes()[0].as_str(), "notes");
/// assert_eq!(manifest.shortcut("new").unwrap().title(), "New Note");
/// ```
#[doc(alias = "Info.plist")]
#[derive(Clone, Debug)]
pub struct Manifest {
    id: AppId,
    name: String,
    icon: Option<String>,
    schemes: Vec<Scheme>,
    file_types: Vec<FileType>,
    shortcuts: Vec<Shortcut>,
    hosts: Vec<String>,
    http_hosts: Vec<String>,
    switches: Vec<String>,
    activities: Vec<(String, String)>,
    scenes: Vec<SceneSpec>,
    categories: Vec<Category>,
    is_single_instance: bool,
    places: Places,
    pub(crate) localizer: Localizer,
}

impl Manifest {
    /// The app's id.
    pub fn id(&self) -> &AppId {
        &self.id
    }

    /// The name that users see. The default is the last part of the id.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of an icon in the system's theme, or the absolute path of an image.
    pub fn icon(&self) -> Option<&str> {
        self.icon.as_deref()
    }

    /// The URL schemes that the app opens.
    pub fn schemes(&self) -> &[Scheme] {
        &self.schemes
    }

    /// The kinds of file that the app opens.
    pub fn file_types(&self) -> &[FileType] {
        &self.file_types
    }

    /// The entries in the menu of the app's launcher icon.
    pub fn shortcuts(&self) -> &[Shortcut] {
        &self.shortcuts
    }

    /// The hosts whose `https` links the app opens. A host can have the wildcard `*`.
    pub fn web_hosts(&self) -> &[String] {
        &self.hosts
    }

    /// The [web hosts](Self::web_hosts) whose `http` links the app opens too.
    #[doc(hidden)]
    pub fn http_hosts(&self) -> &[String] {
        &self.http_hosts
    }

    /// Which of `http` and `https` the app opens on every host, as a browser does.
    #[doc(hidden)]
    pub fn browser_schemes(&self) -> impl Iterator<Item = &'static str> {
        let schemes = [("http", &self.http_hosts), ("https", &self.hosts)].into_iter();
        schemes.filter(|(_, hosts)| hosts.iter().any(|host| host == "*")).map(|(scheme, _)| scheme)
    }

    /// The paths and the Windows identity that the app has set to match its package.
    #[doc(hidden)]
    pub fn places(&self) -> &Places {
        &self.places
    }

    /// The name by which Windows groups the app's windows, toasts and shortcuts.
    #[doc(hidden)]
    pub fn windows_identity(&self) -> &str {
        self.places.windows_identity.as_deref().unwrap_or(self.id.as_str())
    }

    pub(crate) fn opens_web_link(&self, scheme: &str, authority: &str) -> bool {
        let hosts = if scheme == "http" { &self.http_hosts } else { &self.hosts };
        apphooks_router::covers_host(hosts, scheme, authority)
    }

    /// Whether `flag` takes no value. `-vq` is a switch if `-v` and `-q` are.
    pub(crate) fn is_switch(&self, flag: &str) -> bool {
        let is_declared = |flag: &str| self.switches.iter().any(|switch| switch == flag);
        let letters = flag.strip_prefix('-').filter(|letters| !letters.starts_with('-'));
        is_declared(flag)
            || letters.is_some_and(|it| it.chars().all(|letter| is_declared(&format!("-{letter}"))))
    }

    /// The types of user activity that the app continues, each with the name of its route.
    #[doc(hidden)]
    pub fn activities(&self) -> &[(String, String)] {
        &self.activities
    }

    /// The kinds of scene that the app declares.
    pub fn scenes(&self) -> &[SceneSpec] {
        &self.scenes
    }

    /// The categories of notification that the app declares.
    pub fn categories(&self) -> &[Category] {
        &self.categories
    }

    /// Whether a second launch hands its activation to the running app, and then exits.
    pub fn is_single_instance(&self) -> bool {
        self.is_single_instance
    }

    /// Returns the buttons of the notification's category, or none if the app has not declared that
    /// category.
    ///
    /// [`Notification::buttons`] also considers the notification's own buttons.
    pub fn buttons_of(&self, notification: &Notification) -> &[Button] {
        let mut all = self.categories.iter();
        all.find(|category| Some(category.id()) == notification.category())
            .map_or(&[], Category::buttons)
    }

    /// For `apphooks`: removes each scheme that is not in `schemes`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_only_schemes(mut self, schemes: &[Scheme]) -> Self {
        self.schemes.retain(|scheme| schemes.contains(scheme));
        self
    }

    /// Returns the file type that has the extension of `path`. Falls back to the first type without
    /// extensions, which the system matches by content, and then to the first type.
    pub(crate) fn file_type_of(&self, path: &Path) -> Option<&FileType> {
        self.by_extension(path)
            .or_else(|| self.file_types.iter().min_by_key(|kind| !kind.extensions.is_empty()))
    }

    pub(crate) fn by_extension(&self, path: &Path) -> Option<&FileType> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_ending =
            |extension: &String| name.ends_with(&format!(".{}", extension.to_lowercase()));
        self.file_types.iter().find(|kind| kind.extensions.iter().any(is_ending))
    }

    /// Returns the shortcut with this id, if the app declares one.
    pub fn shortcut(&self, id: &str) -> Option<&Shortcut> {
        self.shortcuts.iter().find(|shortcut| shortcut.id == id)
    }
}

/// A [`Manifest`] that has not been checked.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are those of `Manifest`")]
pub struct ManifestDraft {
    pub id: String,
    pub name: Option<String>,
    pub icon: Option<String>,
    pub schemes: Vec<Scheme>,
    pub file_types: Vec<FileType>,
    pub shortcuts: Vec<Shortcut>,
    pub hosts: Vec<String>,
    pub http_hosts: Vec<String>,
    pub switches: Vec<String>,
    pub activities: Vec<(String, String)>,
    pub scenes: Vec<SceneSpec>,
    pub categories: Vec<Category>,
    pub has_multiple_instances: bool,
    pub places: Places,
    pub localizer: Localizer,
}

impl ManifestDraft {
    /// Checks every value against the rules of all platforms.
    ///
    /// # Errors
    /// Fails for the first value that breaks a rule: the id, the name, a file type, a shortcut, a
    /// switch, one of the [`Places`], a kind of scene, or a category of notification.
    pub fn check(self) -> Result<Manifest, ManifestError> {
        let id = self.id.parse()?;
        let last_part = || self.id.rsplit('.').next().unwrap_or_default().to_owned();
        let name = self.name.unwrap_or_else(last_part);
        check_visible("app name", &name)?;
        self.file_types.iter().try_for_each(FileType::check)?;
        for (index, shortcut) in self.shortcuts.iter().enumerate() {
            shortcut.check(&self.shortcuts[..index])?;
        }
        self.switches.iter().try_for_each(|switch| check_switch(switch))?;
        self.places.check()?;
        check_scenes(&self.scenes)?;
        check_categories(&self.categories)?;
        Ok(Manifest {
            id,
            name,
            icon: self.icon,
            schemes: self.schemes,
            file_types: self.file_types,
            shortcuts: self.shortcuts,
            hosts: self.hosts,
            http_hosts: self.http_hosts,
            switches: self.switches,
            activities: self.activities,
            scenes: self.scenes,
            categories: self.categories,
            is_single_instance: !self.has_multiple_instances,
            places: self.places,
            localizer: self.localizer,
        })
    }
}

/// The error for a value in the app's declaration that breaks a rule, such as an invalid id.
///
/// The message names the value and the rule. A launch returns this error inside
/// `DeclarationError::Manifest`.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{value}` is not a valid {what}: {rule}")]
pub struct ManifestError {
    what: &'static str,
    value: String,
    rule: &'static str,
}

apphooks_hook::debug_as_display!(ManifestError);

impl ManifestError {
    pub(crate) fn new(what: &'static str, value: &str, rule: &'static str) -> Self {
        Self { what, value: value.to_owned(), rule }
    }
}

fn check_scenes(scenes: &[SceneSpec]) -> Result<(), ManifestError> {
    for (index, scene) in scenes.iter().enumerate() {
        let rule = if scenes[..index].iter().any(|other| other.name == scene.name) {
            "another kind has the same name"
        } else if index == 0 && scene.role != SceneRole::Application {
            "the first kind opens at launch, so it must have the application role"
        } else if [scene.size, scene.min_size]
            .iter()
            .any(|size| !(size.width >= 1.0 && size.height >= 1.0))
        {
            "its sizes must be at least 1 × 1"
        } else {
            continue;
        };
        return Err(ManifestError::new("kind of scene", scene.name, rule));
    }
    Ok(())
}

fn check_categories(categories: &[Category]) -> Result<(), ManifestError> {
    const WHAT: &str = "category of notification";
    for (index, category) in categories.iter().enumerate() {
        if categories[..index].iter().any(|other| other.id() == category.id()) {
            let rule = "another category has the same id";
            return Err(ManifestError::new(WHAT, category.id(), rule));
        }
        check_buttons(WHAT, category.id(), category.buttons())?;
    }
    Ok(())
}

/// Checks the buttons of a category or a notification. An error names that owner by `what` and
/// `id`.
pub(crate) fn check_buttons(
    what: &'static str,
    id: &str,
    buttons: &[Button],
) -> Result<(), ManifestError> {
    let ids: HashSet<_> = buttons.iter().map(Button::id).collect();
    let rule = if ids.len() < buttons.len() {
        "two of its buttons have the same id"
    } else if buttons.len() > 5 {
        "it may have at most five buttons"
    } else if buttons.iter().filter_map(Button::reply_placeholder).count() > 1 {
        "only one of its buttons may ask for a reply"
    } else {
        return buttons.iter().try_for_each(|button| check_visible("button title", button.title()));
    };
    Err(ManifestError::new(what, id, rule))
}

fn check_switch(switch: &str) -> Result<(), ManifestError> {
    if switch.starts_with('-') && is_token(switch.trim_start_matches('-'), "-_.:") {
        return Ok(());
    }
    Err(ManifestError::new(
        "switch",
        switch,
        "write one flag as users type it, such as `--verbose`",
    ))
}

fn check_visible(what: &'static str, text: &str) -> Result<(), ManifestError> {
    if text.trim().is_empty() {
        return Err(ManifestError::new(what, text, "users see it, so it cannot be blank"));
    }
    Ok(())
}

/// Whether `text` begins with an ASCII letter or digit, and has only ASCII letters, digits and the
/// characters of `others`.
fn is_token(text: &str, others: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || others.contains(c))
}

/// A kind of file that an app opens.
///
/// Declare it with `AppBuilder::file_type`. An opened file arrives as a
/// [`Target::File`](crate::Target::File), and also goes to a route if the type
/// [names one](Self::with_route).
///
/// # Examples
///
/// ```
/// use std::path::PathBuf;
///
/// use apphooks::{App, FileType, Route, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Pad")
///         .route(Route::new("edit", "/edit/:file"))
///         .file_type(FileType::new("text/markdown").with_extension("md").with_route("edit"))
/// });
///
/// device.open("/home/ada/todo.md");
/// let navigation = device.front_scene().navigation();
/// let found = navigation.top().unwrap().matched();
/// assert_eq!(found.extra::<PathBuf>(), Some(&PathBuf::from("/home/ada/todo.md")));
/// ```
#[doc(alias("UTType", "CFBundleDocumentTypes"))]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileType {
    mime_type: String,
    extensions: Vec<String>,
    route: Option<String>,
}

impl FileType {
    /// Creates a file type for a MIME type, such as `text/markdown`.
    pub fn new(mime_type: impl Into<String>) -> Self {
        Self { mime_type: mime_type.into(), extensions: Vec::new(), route: None }
    }

    /// Tells the system that files ending in `.extension` are of this type. Call it once for each
    /// extension. A leading dot is ignored.
    #[must_use]
    pub fn with_extension(mut self, extension: &str) -> Self {
        self.extensions.push(extension.trim_start_matches('.').to_owned());
        self
    }

    /// Opens files of this type at the route with this name. The route may be private.
    ///
    /// The route's parameter `file` is the file's URL, and `found.extra::<PathBuf>()` is its path.
    #[must_use]
    pub fn with_route(mut self, name: impl Into<String>) -> Self {
        self.route = Some(name.into());
        self
    }

    /// The name of the route that opens files of this type.
    pub fn route(&self) -> Option<&str> {
        self.route.as_deref()
    }

    /// The MIME type.
    pub fn mime_type(&self) -> &str {
        &self.mime_type
    }

    /// The extensions, without a leading dot.
    pub fn extensions(&self) -> &[String] {
        &self.extensions
    }

    fn check(&self) -> Result<(), ManifestError> {
        let parts = self.mime_type.split_once('/');
        if !parts.is_some_and(|(kind, subtype)| is_token(kind, "-") && is_token(subtype, "-+._")) {
            let rule = "it must be `type/subtype`, as in `text/markdown`";
            return Err(ManifestError::new("MIME type", &self.mime_type, rule));
        }
        match self.extensions.iter().find(|extension| !is_token(extension, "-+._")) {
            Some(extension) => {
                let rule = "it may only contain ASCII letters, digits, `-`, `+`, `_` and dots";
                Err(ManifestError::new("file extension", extension, rule))
            }
            None => Ok(()),
        }
    }
}

/// An entry in the menu of the app's launcher icon, such as "New Note".
///
/// Declare it with `AppBuilder::shortcut`. When the user chooses the entry, the app receives
/// [`ActivationKind::Shortcut`](crate::ActivationKind::Shortcut), and the router opens the
/// shortcut's [link](Self::with_link). For a keyboard shortcut, see [`Keys`](crate::command::Keys).
///
/// # Examples
///
/// ```
/// use apphooks::{App, Route, Shortcut, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes")
///         .route(Route::new("compose", "/compose"))
///         .shortcut(Shortcut::new("new", "New Note").with_link("/compose"))
/// });
///
/// device.choose_shortcut("new");
/// assert_eq!(device.front_scene().location(), "/compose");
/// ```
#[doc(alias("UIApplicationShortcutItem", "JumpList"))]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortcut {
    id: String,
    title: String,
    link: Option<String>,
}

impl Shortcut {
    /// Creates a shortcut.
    ///
    /// The id must be unique, begin with an ASCII letter or digit, and have only those characters
    /// and `-`. The title must not be blank. Otherwise the launch fails with a [`ManifestError`].
    pub fn new(id: impl Into<String>, title: impl Into<String>) -> Self {
        Self { id: id.into(), title: title.into(), link: None }
    }

    /// Sets the link, or a path such as `/compose`, that opens when the user chooses the shortcut.
    ///
    /// The link may name a private route, except in a browser, where any site can link to a
    /// shortcut's address.
    #[must_use]
    pub fn with_link(mut self, link: impl Into<String>) -> Self {
        self.link = Some(link.into());
        self
    }

    /// The id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The text in the menu.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The link or path that the shortcut opens.
    pub fn link(&self) -> Option<&str> {
        self.link.as_deref()
    }

    fn check(&self, earlier: &[Self]) -> Result<(), ManifestError> {
        let rule = if !is_token(&self.id, "-") {
            "it may only contain ASCII letters, digits and, after the first of them, `-`"
        } else if earlier.iter().any(|other| other.id == self.id) {
            "another shortcut has the same id"
        } else {
            return check_visible("shortcut title", &self.title);
        };
        Err(ManifestError::new("shortcut id", &self.id, rule))
    }
}
