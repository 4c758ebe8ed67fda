//! The utilities without the shell, which build in a fraction of the time. Like limpet, it is what its name says.

#![no_main]

use limpet_applets::{Status, Text, UTILITIES, Utility, bytes};
use sys::{fd, file};

sys::entry_point!(dispatch);

fn dispatch(args: Vec<Text>) -> Status {
    match args.first().and_then(|called| Utility::named(file::base_name(called))) {
        Some(utility) => utility.run_as_program(&args[1..]),
        None if args.get(1).is_some_and(|first| first != "--list") => dispatch(args[1..].to_vec()),
        None => UTILITIES.iter().all(|utility| fd::write_all(fd::STDOUT, &bytes!(utility.name(), "\n")).is_ok()).into(),
    }
}
