//! One executable, which is whatever its name says.

#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
limpet::entry_point!(limpet::invocation::dispatch);
