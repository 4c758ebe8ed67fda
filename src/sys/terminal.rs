//! The modes and the size of a terminal.
