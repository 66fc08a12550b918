//! Stand-ins for the original programs, with their arguments, permissions and exit statuses.

#[cfg(feature = "autogen")]
mod autogen;
#[cfg(feature = "cheetah")]
mod cheetah;
#[cfg(feature = "autogen")]
mod columns;
#[cfg(feature = "autogen")]
mod option_file;
#[cfg(feature = "pyth")]
mod pyth;

use std::ffi::OsString;
use std::path::Path;

pub struct DropIn {
    pub name: &'static str,
    /// One line for `flowc --help`.
    pub about: &'static str,
    /// Takes the arguments with the drop-in's name first, as a process does.
    main: fn(Vec<OsString>) -> u8,
}

pub const DROP_INS: &[DropIn] = &[
    #[cfg(feature = "autogen")]
    DropIn { name: "autogen", about: "Stand in for GNU AutoGen", main: autogen::main },
    #[cfg(feature = "cheetah")]
    DropIn { name: "cheetah", about: "Stand in for `cheetah fill`", main: cheetah::main },
    #[cfg(feature = "autogen")]
    DropIn { name: "columns", about: "Stand in for GNU AutoGen's `columns`", main: columns::main },
    #[cfg(feature = "pyth")]
    DropIn { name: "pyth", about: pyth::ABOUT, main: pyth::main },
];

/// Runs the drop-in that the program's own name (a link) or its first argument names, if one does.
pub fn dispatch(arguments: &[OsString]) -> Option<u8> {
    let link = Path::new(arguments.first()?).file_name();
    let names = [link, arguments.get(1).map(AsRef::as_ref)];
    names.into_iter().enumerate().find_map(|(skipped, name)| {
        let drop_in = DROP_INS.iter().find(|drop_in| name.is_some_and(|name| name == drop_in.name))?;
        Some((drop_in.main)(arguments[skipped..].to_vec()))
    })
}
