//! A host that keeps everything in memory, for tests and fuzzing. It sends no signals.

use super::{Applet, Convention, Environment, Host, Setting, Status, Text};
use rustix::fd::BorrowedFd;
use rustix::io::Errno;

/// Output beyond this fails, as on a full disk.
const CAPACITY: usize = 1 << 20;

/// How much stack an applet may use.
const STACK_ALLOWANCE: usize = 1 << 18;

#[derive(Default)]
pub struct MemoryHost {
    pub output: Vec<u8>,
    pub errors: Vec<Vec<u8>>,
    pub variables: Vec<(Text, Text)>,
    pub signals: Vec<(i32, i32)>,
    pub locale: Vec<(Convention, &'static str)>,
    pub is_posix: bool,
    buffer: Vec<u8>,
    stack_top: usize,
}

impl MemoryHost {
    pub fn run(&mut self, applet: &Applet, args: &[Text]) -> Status {
        self.stack_top = stack_position();
        (applet.run)(self, args)
    }
}

fn stack_position() -> usize {
    let local = 0_u8;
    std::hint::black_box(&raw const local).addr()
}

impl Environment for MemoryHost {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        self.variables.iter().rfind(|(known, _)| **known == *name).map(|(_, value)| value.clone())
    }

    fn convention(&self, wanted: Convention) -> Option<Text> {
        self.locale.iter().find(|(convention, _)| *convention == wanted).map(|&(_, text)| text.into())
    }
}

impl Host for MemoryHost {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Errno> {
        if self.output.len() + bytes.len() > CAPACITY {
            return Err(Errno::NOSPC);
        }
        self.output.extend_from_slice(bytes);
        Ok(())
    }

    fn error(&mut self, message: &[u8]) {
        self.errors.push(message.to_vec());
    }

    fn usage(&mut self) {
        self.error(b"usage");
    }

    fn help(&mut self) -> Status {
        self.error(b"help");
        Status::USAGE
    }

    fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.buffer
    }

    fn descriptor(&self, _number: i32) -> Option<BorrowedFd<'_>> {
        None
    }

    fn send_signal(&mut self, pid: i32, signal: i32) -> Result<(), Errno> {
        self.signals.push((pid, signal));
        Ok(())
    }

    fn is_stack_exhausted(&self) -> bool {
        self.stack_top.abs_diff(stack_position()) > STACK_ALLOWANCE
    }

    fn setting(&self, setting: Setting) -> bool {
        setting == Setting::Posix && self.is_posix
    }

    fn check_target(&mut self, _target: &[u8]) -> bool {
        true
    }

    fn assign(&mut self, target: &[u8], value: &[u8]) -> Status {
        self.variables.push((Text::new(target), Text::new(value)));
        Status::SUCCESS
    }
}
