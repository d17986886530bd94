/// For the crates of apphooks: implements `Debug` for an error type by calling its `Display`.
///
/// When `main` returns an error, Rust prints it with `Debug`. Only the `Display` text tells the
/// user how to fix the problem.
#[doc(hidden)]
#[macro_export]
macro_rules! debug_as_display {
    ($($error:ty),+) => {$(
        impl ::std::fmt::Debug for $error {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(self, f)
            }
        }
    )+};
}
