//! The applets: builtins that are also programs.
//!
//! Each is an [`Applet`](crate::Applet), written once against [`Host`](crate::Host), through which it writes, reports
//! errors and reaches variables and jobs. The shell is one host, and a bare process another.
//!
//! As a builtin it behaves as Bash's does. Through a link it stands in for the program of GNU or procps, and `program`
//! lists what differs there.
//!
//! An applet gives a status, and never exits. The host's `report_` methods print an error and give the status for it.

pub mod echo;
pub mod kill;
pub mod printf;
pub mod program;
pub mod pwd;
pub mod test;
pub mod ulimit;
