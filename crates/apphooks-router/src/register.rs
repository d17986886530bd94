use crate::RouterBuilder;

#[doc(hidden)]
pub mod private {
    pub use inventory;

    #[derive(Debug)]
    pub struct Registration(pub fn() -> crate::Route);

    inventory::collect!(Registration);
}

/// Registers a route from anywhere in the program, so that no central list of routes is needed.
///
/// [`RouterBuilder::registered_routes`] adds all registered routes to a router.
///
/// ```
/// use apphooks_router::{Route, Router, register};
///
/// register!(Route::new("about", "/about"));
///
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let router = Router::builder().registered_routes().build()?;
/// assert_eq!(router.resolve("/about")?.name(), "about");
/// # Ok(())
/// # }
/// ```
#[macro_export]
macro_rules! register {
    ($route:expr) => {
        $crate::__private::inventory::submit!($crate::__private::Registration(|| $route));
    };
}

impl RouterBuilder {
    /// Adds every route that the program [registers](crate::register!).
    pub fn registered_routes(self) -> Self {
        let registered = inventory::iter::<private::Registration>.into_iter();
        registered.map(|registration| registration.0()).fold(self, Self::route)
    }
}
