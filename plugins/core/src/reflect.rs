//! The macro with which plugins register their types for Bevy's reflection.

/// Registers types for reflection if the calling crate's `reflect` feature is on. Unlike
/// `App::register_type`, it also works in an app that has no registry yet.
#[doc(hidden)]
#[macro_export]
macro_rules! register_types {
    ($app:expr, $($kind:ty),+) => {
        #[cfg(feature = "reflect")]
        {
            $app.init_resource::<::bevy_ecs::reflect::AppTypeRegistry>();
            $($app.register_type::<$kind>();)+
        }
    };
}
