//! Enums whose variants have the names that Python and the command line use.

/// Declares an enum with `ALL`, `name`, `Display`, and a `FromStr` that ignores case and lists the choices.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $type:ident as $noun:literal {
            $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        $visibility enum $type {
            $(#[doc = concat!("`\"", $name, "\"`")] #[doc = ""] $(#[$variant_meta])* $variant,)+
        }

        impl $type {
            /// Every variant, in order.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name that users type.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                $crate::choices::choose($noun, text, Self::ALL, Self::name)
            }
        }
    };
}
pub(crate) use named_enum;

use crate::error::{Result, invalid};

/// The choice called `text`, in any letter case.
pub(crate) fn choose<T: Copy>(noun: &str, text: &str, choices: &[T], name: fn(T) -> &'static str) -> Result<T> {
    let found = choices.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(text.trim()));
    found.ok_or_else(|| invalid!("unknown {noun} {text:?}; choose from {}", list(choices.iter().map(|&c| name(c)))))
}

/// The items with commas between them.
pub(crate) fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
